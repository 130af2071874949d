// Gets the npm packages that go into a build, as the lock file pins them.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { deno, filesUnder, write } from "./files.ts";

interface Lock {
  version: string;
  specifiers?: Record<string, string>;
  npm?: Record<string, { integrity?: string; dependencies?: string[] }>;
}

/** Deno installs all that a lock file names, so the packages of the tests are left out. */
function narrowed({ version, specifiers = {}, npm = {} }: Lock, imports: string): Lock {
  const used = Object.entries(specifiers).filter(([name]) => imports.includes(name));
  const kept: Lock["npm"] = {};
  const keep = (name: string): void => {
    for (const [id, entry] of Object.entries(npm)) {
      if (kept[id] || !`${id}@`.startsWith(`${name}@`)) continue;
      kept[id] = entry;
      entry.dependencies?.forEach(keep);
    }
  };
  for (const [name] of used) keep(name.slice("npm:".length));
  return { version, specifiers: Object.fromEntries(used), npm: kept };
}

/** Deno checks a package only as it downloads it. One that is in its cache is checked by the hash that came with it. */
function checkCachedHashes(staging: string, { npm = {} }: Lock): void {
  const info = JSON.parse(deno(["info", "--json", "--node-modules-dir=none", "cli.ts"], staging));
  const cached: Record<string, { version: string; localPath: string } | undefined> = info.npmPackages;
  for (const [id, { integrity }] of Object.entries(npm)) {
    const { version = "", localPath = "" } = cached[id] ?? {};
    const record = join(localPath, "../registry.json");
    const known = localPath && existsSync(record) &&
      JSON.parse(Deno.readTextFileSync(record)).versions[version]?.dist?.integrity;
    if (!integrity || (known && known !== integrity)) {
      throw new Error(`The checksum of ${id} is not the one in deno.lock.\nExpected: ${integrity}\nActual: ${known}`);
    }
  }
}

export function getPackages(staging: string, lockFile: string): void {
  const modules = filesUnder(join(staging, "lib/deps")).map((name) => `lib/deps/${name}`);
  const imports = modules.map((module) => Deno.readTextFileSync(join(staging, module))).join();
  const whole: Lock = existsSync(lockFile) ? JSON.parse(Deno.readTextFileSync(lockFile)) : { version: "5" };
  const lock = narrowed(whole, imports);
  write(join(staging, "deno.lock"), `${JSON.stringify(lock, null, 2)}\n`);
  // Frozen, so that a package that is not pinned is an error.
  write(join(staging, "deno.json"), '{ "nodeModulesDir": "auto", "lock": { "frozen": true }, "workspace": [] }');
  // Deno passes over a failure behind a dynamic import, so each package's module is an entry point.
  if (modules.length === 0) return;
  deno(["install", "--quiet", "--entrypoint", ...modules], staging);
  checkCachedHashes(staging, lock);
}

/** The packages' terms ask that their notices go with every copy. */
export function licences(staging: string): string {
  const { npm = {} }: Lock = JSON.parse(Deno.readTextFileSync(join(staging, "deno.lock")));
  return Object.keys(npm).sort().map((id) => {
    const name = id.slice(0, id.lastIndexOf("@"));
    const folder = join(staging, "node_modules/.deno", id.replace("/", "+"), "node_modules", name);
    const { license } = JSON.parse(Deno.readTextFileSync(join(folder, "package.json")));
    const notices = [...Deno.readDirSync(folder)].filter(({ name }) => /^licen[cs]e/i.test(name));
    return [`== ${id} (${license})`, ...notices.map(({ name }) => Deno.readTextFileSync(join(folder, name)))].join(
      "\n\n",
    );
  }).join("\n\n");
}
