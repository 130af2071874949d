// Deno reads every module that a program could import before it runs any. Chunks that name each other only at run time
// spare it that, about half an empty start.
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { deno, edit, filesUnder, write } from "./files.ts";

const EVERYDAY = "lib/main/everyday.ts";

/**
 * The bundler joins the modules that are always loaded together. So that the everyday ones are, each dynamic import is
 * led through a stub that loads them too.
 */
export function gatherEverydayModules(staging: string): void {
  if (!existsSync(join(staging, EVERYDAY))) return;
  for (const module of filesUnder(join(staging, "lib")).filter((path) => path.endsWith(".ts"))) {
    const path = join(staging, "lib", module);
    edit(path, (code) => code.replace(/import\("(\.[^"]*)\.ts"\)/g, 'import("$1.stub.ts")'));
    const imported = [`${"../".repeat(module.split("/").length)}${EVERYDAY}`, `./${basename(module)}`];
    write(path.replace(/\.ts$/, ".stub.ts"), `import '${imported[0]}';\nexport * from '${imported[1]}';\n`);
  }
  edit(join(staging, "cli.ts"), (code) => `${code}\nimport './${EVERYDAY}';\n`);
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

export function bundle(staging: string, chunks: string): void {
  // Not minified: the minifier drops a `using` whose name is used once, and with it the release of a lock.
  deno(["bundle", "--quiet", "--code-splitting", "--outdir", "chunks", "cli.ts"], staging);
  // The bundler cannot write to a path with a double quote in it, so the chunks get there from here.
  for (const chunk of filesUnder(join(staging, "chunks"))) {
    const code = Deno.readTextFileSync(join(staging, "chunks", chunk));
    write(join(chunks, chunk), withPackageFiles(withLazyRequire(withHiddenImports(code)), staging, chunks));
  }
}
