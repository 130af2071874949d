import { Environment } from "npm:minijinja-js@2.11.0/dist/bundler/minijinja_js.js";

export { Environment };

/** Another copy of the engine, with memory of its own. Only the CommonJS build can be loaded twice. */
export function loadFreshEngine(): typeof Environment {
  const require = process.getBuiltinModule("node:module").createRequire(
    import.meta.resolve("npm:minijinja-js@2.11.0/dist/node/minijinja_js.js"),
  );
  const path = require.resolve("./minijinja_js.js");
  delete require.cache[path];
  return require(path).Environment;
}
