// Builds the folder that every way of installing runs: build.ts SOURCE OUTPUT. That folder needs only Deno.
import { join } from "node:path";
import { bundle, gatherModules } from "./build/bundle.ts";
import { copy, deno, exitOnFailure, write } from "./build/files.ts";
import { getPackages, licences } from "./build/packages.ts";

const SOURCE_ENTRIES = ["cli.ts", "lib", "shells", "completions", "plugin", ".claude-plugin"];

const ENVIRONMENT =
  `// Only a variable stops Deno from looking for updates. The launcher sets it, and hooks should not inherit it.
if (Deno.env.get("DENO_NO_UPDATE_CHECK") === "wt") Deno.env.delete("DENO_NO_UPDATE_CHECK");
`;

/** Every new shell asks for its script, which depends on nothing but the build. */
function renderInitScripts(output: string, cwd: string): void {
  const wt = ["run", "--allow-all", "--quiet", "--config", join(output, "deno.json"), join(output, "start.js")];
  for (const shell of ["bash", "zsh", "fish"]) {
    write(join(output, "init", shell), deno([...wt, "config", "shell", "init", shell, "--cmd", "wt"], cwd));
  }
}

export function build(source: string, output: string): void {
  const staging = Deno.makeTempDirSync({ prefix: "wt-build-" });
  try {
    copy(source, staging, SOURCE_ENTRIES);
    getPackages(staging, join(source, "deno.lock"));
    gatherModules(staging);
    bundle(staging, join(output, "lib/bundle"));
    copy(source, output, ["LICENSE"]);
    write(join(output, "LICENSES-OF-PACKAGES"), licences(staging));
    write(join(output, "launch.sh"), Deno.readFileSync(new URL("launchers/launch.sh", import.meta.url)));
    // The empty workspace stops Deno from reading a deno.json further up.
    write(join(output, "deno.json"), '{ "nodeModulesDir": "none", "lock": false, "workspace": [] }\n');
    write(join(output, "environment.js"), ENVIRONMENT);
    write(join(output, "start.js"), 'import "./environment.js";\nimport "./lib/bundle/cli.js";\n');
    renderInitScripts(output, staging);
  } finally {
    Deno.removeSync(staging, { recursive: true });
  }
}

if (import.meta.main) {
  const [source = "", output = ""] = Deno.args;
  exitOnFailure(() => build(source, output));
}
