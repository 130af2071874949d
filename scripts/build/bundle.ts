// Deno reads every module that a program could import before it runs any. Chunks that name each other only at run time
// spare it that, about half an empty start.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { deno, edit, filesUnder, write } from "./files.ts";

/** The first is always loaded, and the second as a whole or not at all. */
const GROUPS = ["lib/main/everyday.ts", "lib/main/changing.ts"] as const;

/** A module and all that it imports outright. */
function loadedWith(path: string, found: Set<string> = new Set()): Set<string> {
  if (found.has(path) || !path.endsWith(".ts") || !existsSync(path)) return found;
  found.add(path);
  for (
    const [, name = ""] of Deno.readTextFileSync(path).matchAll(
      /^(?:import|export) (?!type )(?:[^;"]* from )?"(\.[^"]*)"/gm,
    )
  ) {
    loadedWith(join(dirname(path), name), found);
  }
  return found;
}

/**
 * The bundler joins the modules that are always loaded together. So that those of a group are, each dynamic import is
 * led through a stub that loads the groups too. One that names an everyday module needs no file at all.
 */
export function gatherModules(staging: string): void {
  if (!existsSync(join(staging, GROUPS[0]))) return;
  const [everyday, changing] = GROUPS.map((group) => loadedWith(join(staging, group))) as [Set<string>, Set<string>];
  const modules = filesUnder(join(staging, "lib")).filter((path) => path.endsWith(".ts"));
  for (const module of modules) {
    const path = join(staging, "lib", module);
    const needsBoth = !loadedWith(path).difference(everyday).isDisjointFrom(changing);
    const imports = GROUPS.slice(0, needsBoth ? 2 : 1).map((group) =>
      `import '${"../".repeat(module.split("/").length)}${group}';\n`
    );
    write(path.replace(/\.ts$/, ".stub.ts"), `${imports.join("")}export * from './${basename(module)}';\n`);
  }
  for (const path of modules.map((module) => join(staging, "lib", module))) {
    edit(path, (code) => {
      const outright: string[] = [];
      const rest = code.replace(/import\("(\.[^"]*)\.ts"\)/g, (_, name: string) => {
        if (!everyday.has(join(dirname(path), `${name}.ts`))) return `import("${name}.stub.ts")`;
        outright.push(`import * as $loaded${outright.length} from "${name}.ts";\n`);
        return `Promise.resolve($loaded${outright.length - 1})`;
      });
      return rest + outright.join("");
    });
  }
  edit(join(staging, "cli.ts"), (code) => `${code}\nimport './${GROUPS[0]}';\n`);
}

function withHiddenImports(code: string): string {
  return code.replace(/import\(("\.\/[\w.-]+\.js")\)/g, "import(String($1))");
}

/** Because one package mentions `require`, the bundler would have every command load node:module. */
function withLazyRequire(code: string): string {
  return code.replace(
    /^import \{ createRequire as (\w+) \} from .node:module.;$/m,
    'var $1 = (url) => (name) => process.getBuiltinModule("node:module").createRequire(url)(name);',
  );
}

/** Copies the files that the code finds in packages at run time, and has it find the copies. */
function withPackageFiles(code: string, staging: string, chunks: string): string {
  return code.replace(/import\.meta\.resolve\("npm:(.[^@"]*)@[\d.]+\/([^"]+)"\)/g, (_, name: string, path: string) => {
    write(join(chunks, basename(path)), Deno.readFileSync(join(staging, "node_modules", name, path)));
    return `import.meta.resolve("./${basename(path)}")`;
  });
}

/** One character beyond ASCII has V8 hold a whole file at two bytes each. The bundler leaves them in patterns. */
function inAscii(code: string): string {
  if (code.includes("String.raw")) return code;
  return code.replace(/(?<!\\)[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function bundle(staging: string, chunks: string): void {
  // Not minified: the minifier drops a `using` whose name is used once, and with it the release of a lock.
  deno(["bundle", "--quiet", "--code-splitting", "--outdir", "chunks", "cli.ts"], staging);
  // The bundler cannot write to a path with a double quote in it, so the chunks get there from here.
  for (const chunk of filesUnder(join(staging, "chunks"))) {
    const code = Deno.readTextFileSync(join(staging, "chunks", chunk));
    write(join(chunks, chunk), withPackageFiles(withLazyRequire(withHiddenImports(inAscii(code))), staging, chunks));
  }
}
