// The command of the npm package. It is a Node script, since npm can start only those on every system. Except on Windows,
// its first run turns it into a script that sh reads too, so that later runs skip Node.
import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync, renameSync, statSync, writeFileSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { DENO_RUN } from "../../lib/system/deno_flags.ts";
import { needsLauncherOnPath, shortcut } from "./shortcut.ts";

const IS_WINDOWS = process.platform === "win32";
const self = fileURLToPath(import.meta.url);
const release = dirname(self);

function fail(cause: string): never {
  writeSync(2, `error: ${cause}\n  Install wt again, with npm's optional dependencies: --include=optional\n`);
  process.exit(1);
}

/** The binary itself: the `deno` package's own command needs its install script, or Node. */
function findDeno(): string {
  const system = `${process.platform}-${process.arch}${process.platform === "linux" ? "-glibc" : ""}`;
  try {
    const manifest = createRequire(createRequire(self).resolve("deno/package.json")).resolve(
      `@deno/${system}/package.json`,
    );
    const binary = join(dirname(manifest), IS_WINDOWS ? "deno.exe" : "deno");
    if (!IS_WINDOWS && !(statSync(binary).mode & 0o100)) chmodSync(binary, 0o755);
    return binary;
  } catch {
    fail(`wt found no Deno for ${system} among its packages.`);
  }
}

function addShortcut(deno: string): void {
  const line = shortcut(release, deno);
  if (!line || IS_WINDOWS) return;
  // To Node the second line is a string and a comment.
  const head = `#!/bin/sh\n':' //; ${line}; exec node "$0" "$@"\n`;
  const draft = `${self}.${process.pid}`;
  try {
    writeFileSync(draft, readFileSync(self, "utf8").replace(/^#!.*\n(':'.*\n)?/, () => head));
    chmodSync(draft, 0o755);
    renameSync(draft, self);
  } catch {
    // Someone else's install still works, through Node.
  }
}

const deno = findDeno();
addShortcut(deno);

if (needsLauncherOnPath(process.argv)) process.env.PATH += delimiter + dirname(process.argv[1] ?? self);
const { COMPLETE, ...inherited } = process.env;
const env = { DENO_NO_UPDATE_CHECK: "wt", ...inherited, ...COMPLETE ? { WT_COMPLETE: COMPLETE } : {} };
const args = [...DENO_RUN, "--config", join(release, "deno.json"), join(release, "start.js"), ...process.argv.slice(2)];
// Ctrl-C reaches wt too, which decides what it means.
process.on("SIGINT", () => {});
const { status, signal, error } = spawnSync(deno, args, { stdio: "inherit", env });
if (error) fail(`wt could not start Deno: ${error.message}`);
if (signal) process.removeAllListeners("SIGINT").kill(process.pid, signal);
process.exitCode = status ?? 1;
