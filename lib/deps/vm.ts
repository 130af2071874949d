interface Vm {
  Script: new (code: string) => { runInThisContext(options: { timeout: number }): unknown };
}

/** Loaded on use: it takes as long as starting Deno. */
export function loadVm(): Vm {
  return process.getBuiltinModule("node:vm");
}
