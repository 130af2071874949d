import { WtError } from "../errors.ts";
import type { Env } from "../process.ts";
import { kernel, wide } from "./api.ts";
import { CALLERS_VARIABLE } from "./programs.ts";

/** Marks what wt has started in the background, which is all that `--reap` may end. */
export const BACKGROUND_VARIABLE: string = "WT_IN_BACKGROUND";

/** CREATE_NO_WINDOW, CREATE_UNICODE_ENVIRONMENT and CREATE_NEW_PROCESS_GROUP. */
const FLAGS = 0x0800_0000 | 0x400 | 0x200;
const STARTUP_INFO_BYTES = 104;
const USE_STD_HANDLES = 0x100;

function quoted(word: string): string {
  return `"${
    word.replace(/(\\*)("|$)/g, (_, slashes: string, quote: string) => slashes + slashes + (quote && '\\"'))
  }"`;
}

/** Deno's `detached` gives a process no console, so each program that it starts would open a window. This hides one. */
export function startHidden(program: string, args: readonly string[], cwd: string, env: Env): void {
  const { CloseHandle, CreateProcessW } = kernel();
  const variables = Object.entries({ ...env, [BACKGROUND_VARIABLE]: "1", [CALLERS_VARIABLE]: "" });
  const block = wide(variables.map(([name, value]) => `${name}=${value}\0`).join(""));
  const line = wide([program, ...args].map(quoted).join(" "));
  const [startup, handles] = [new Uint32Array(STARTUP_INFO_BYTES / 4), new BigUint64Array(3)];
  startup[0] = STARTUP_INFO_BYTES;
  // The handles are left empty, so that it holds none of the caller's pipes.
  startup[15] = USE_STD_HANDLES;
  if (!CreateProcessW(wide(program), line, null, null, 0, FLAGS, block, wide(cwd), startup, handles)) {
    throw new WtError(`Cannot start ${program} in the background`, `Check that ${cwd} is still there.`);
  }
  for (const handle of handles.subarray(0, 2)) CloseHandle(Deno.UnsafePointer.create(handle));
}
