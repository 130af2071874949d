// Makes one build into the single file and the npm package's folder: pack.ts SINGLE_FILE NPM_FOLDER
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { VERSION } from "../lib/system/version.ts";
import { build } from "./build.ts";
import { copy, deno, exitOnFailure, filesUnder, write } from "./build/files.ts";

const PROJECT = fileURLToPath(new URL("..", import.meta.url));
const DENO_VERSION = /^DENO_VERSION=(.*)/m.exec(Deno.readTextFileSync(join(PROJECT, "install.sh")))?.[1];

function bundleLauncher(name: string): string {
  return deno(["bundle", "--quiet", "--no-config", "--no-lock", `scripts/launchers/${name}.ts`], PROJECT);
}

function singleFile(release: string): string {
  const files = filesUnder(release).map((path) => [path, Deno.readFileSync(join(release, path))] as const);
  const index = Buffer.from(`${JSON.stringify(files.map(([path, content]) => [path, content.length]))}\n`);
  const packed = gzipSync(Buffer.concat([index, ...files.map(([, content]) => content)]), { level: 9 });
  const id = createHash("sha256").update(packed).digest("hex").slice(0, 16);
  return [
    `// wt ${VERSION}. Install it with: deno install -gA -n wt <the URL of this file>`,
    bundleLauncher("single_file"),
    `await start("${id}", "${DENO_VERSION}", () => "${packed.toString("base64")}");\n`,
  ].join("\n");
}

function makeNpmPackage(release: string): void {
  const manifest = {
    name: "wt-worktree-manager",
    version: VERSION,
    description: "A git worktree manager for people who run many coding agents",
    license: "MIT",
    type: "module",
    bin: { wt: "wt.js" },
    // The first run prepares the command for the later ones, and after `sudo npm` only this one may write.
    scripts: { postinstall: "node wt.js --version" },
    dependencies: { deno: DENO_VERSION },
  };
  write(join(release, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  write(join(release, "wt.js"), `#!/usr/bin/env node\n${bundleLauncher("npm")}`, 0o755);
  copy(PROJECT, release, ["README.md"]);
}

const [file = "", release = ""] = Deno.args;
exitOnFailure(() => {
  build(PROJECT, release);
  write(file, singleFile(release));
  makeNpmPackage(release);
});
