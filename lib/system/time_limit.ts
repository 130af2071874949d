import { loadVm } from "../deps/vm.ts";

const SLOT = "wt.timedWork";

/** Synchronous work was stopped wherever it stood, so whatever it was changing cannot be trusted. */
export class OutOfTime extends Error {}

/** Returns a function that runs synchronous work and stops it after a time, even inside WebAssembly or a regex. */
export function timeLimiter(): <T>(milliseconds: number, work: () => T) => T {
  const script = new (loadVm().Script)(`globalThis[Symbol.for("${SLOT}")]()`);
  return <T>(milliseconds: number, work: () => T): T => {
    Reflect.set(globalThis, Symbol.for(SLOT), work);
    try {
      return script.runInThisContext({ timeout: Math.ceil(milliseconds) }) as T;
    } catch (error) {
      throw (error as { code?: string }).code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? new OutOfTime() : error;
    } finally {
      Reflect.deleteProperty(globalThis, Symbol.for(SLOT));
    }
  };
}
