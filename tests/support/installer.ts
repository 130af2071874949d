import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { exists, type Options, PROJECT, type Sandbox, write } from "./sandbox.ts";

/** Sends every request to a loopback port that nothing listens on. Packages come from the shared Deno cache. */
export const OFFLINE = { HTTP_PROXY: "http://127.0.0.1:1", HTTPS_PROXY: "http://127.0.0.1:1", NO_PROXY: "127.0.0.1" };

/** A copy of the program, as a user would clone it. */
export function checkout(box: Sandbox) {
  const path = join(box.root, "checkout");
  for (
    const name of [
      "cli.ts",
      "mod.ts",
      "deno.lock",
      "lib",
      "shells",
      "completions",
      "plugin",
      ".claude-plugin",
      "install.sh",
      "deno.json",
    ]
  ) {
    if (exists(join(PROJECT, name))) cpSync(join(PROJECT, name), join(path, name), { recursive: true });
  }
  return path;
}

/** A checkout whose whole program is `code`: quick to install, and it can show what the launcher gave it. */
export function stub(box: Sandbox, code: string) {
  const path = join(box.root, "stub");
  write(join(path, "cli.ts"), code);
  write(join(path, "lib/empty.ts"), "");
  return path;
}

export function tryInstall(box: Sandbox, args: string[], options: Options & { from?: string } = {}) {
  // The sandbox's own wt would hide the installed one.
  if (exists(join(box.bin, "wt"))) Deno.removeSync(join(box.bin, "wt"));
  const script = join(options.from ?? PROJECT, "install.sh");
  return box.run("/bin/sh", [script, ...args], { ...options, env: { ...OFFLINE, ...options.env } });
}

export async function install(box: Sandbox, args: string[], options: Options & { from?: string } = {}) {
  const result = await tryInstall(box, args, options);
  assert.equal(result.code, 0, `install.sh ${args.join(" ")} failed:\n${result.stderr}`);
  return result;
}

export function launcher(box: Sandbox) {
  return join(box.home, ".local/bin/wt");
}

export function names(folder: string) {
  return [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
}

/** Serves a folder on loopback, with the content type that Deno needs for TypeScript. */
export function serve(folder: string) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const path = join(folder, new URL(request.url).pathname);
    if (!exists(path)) return new Response(null, { status: 404 });
    const headers = { "content-type": path.endsWith(".ts") ? "application/typescript" : "text/plain" };
    return new Response(Deno.readFileSync(path), { headers });
  });
  return { url: `http://127.0.0.1:${server.addr.port}`, stop: () => server.shutdown() };
}
