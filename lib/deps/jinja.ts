import type { Environment } from "npm:minijinja-js@2.11.0/dist/bundler/minijinja_js.js";
import bindings from "npm:minijinja-js@2.11.0/dist/node/minijinja_js.js" with { type: "text" };

export type { Environment };

/** The engine as WebAssembly. The build puts this file beside the bundle. */
export function readEngineCode(): Uint8Array {
  return Deno.readFileSync(new URL(import.meta.resolve("npm:minijinja-js@2.11.0/dist/node/minijinja_js_bg.wasm")));
}

/** A copy of the engine with memory of its own. Only the CommonJS bindings can be loaded twice, and be given other code. */
export function loadEngine(code: Uint8Array): typeof Environment {
  const module = { exports: {} as { Environment: typeof Environment } };
  const allTheyRequire = { TextDecoder, TextEncoder, join: (): string => "", readFileSync: (): Uint8Array => code };
  new Function("module", "require", "__dirname", bindings)(module, () => allTheyRequire, "");
  return module.exports.Environment;
}
