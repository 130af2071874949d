import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { eventually, exists, type Options, PROJECT, type Sandbox, write } from "./sandbox.ts";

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
      "scripts",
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

/** Uses the parts that load packages and templates on demand. */
export async function assertWorks(box: Sandbox, wt: string, env: Record<string, string> = {}) {
  const options = { env: { ...OFFLINE, ...env } };
  const version = await box.run(wt, ["--version"], options);
  assert.deepEqual([version.code, version.stderr], [0, ""]);
  assert.match(version.stdout, /^wt \d/);

  const init = await box.run(wt, ["config", "shell", "init", "bash"], options);
  assert.match(init.stdout, /WORKTRUNK_DIRECTIVE_CD_FILE/, init.stderr);

  write(
    box.userConfig,
    `worktree-path = "../{{ branch | upper }}"\npre-start = "touch started"\npost-start = "touch later"\n`,
  );
  const created = await box.run(wt, ["--config", box.userConfig, "switch", "--create", "topic"], options);
  assert.ok(exists(join(box.root, "TOPIC/started")), created.stderr);
  await eventually("the background hook runs", () => exists(join(box.root, "TOPIC/later")));
}

type Manifest = { name: string; version: string; [key: string]: unknown };

/** An npm registry on loopback, with a manifest and the files of each package. */
export async function npmRegistry(box: Sandbox, packages: [Manifest, Record<string, string>][]) {
  const answers = new Map<string, BodyInit>();
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const answer = answers.get(decodeURIComponent(new URL(request.url).pathname));
    return new Response(answer, { status: answer ? 200 : 404 });
  });
  const url = `http://127.0.0.1:${server.addr.port}/`;
  for (const [manifest, files] of packages) {
    const { name, version } = manifest;
    const cwd = join(box.root, "registry", name);
    for (const [path, text] of Object.entries({ ...files, "package.json": JSON.stringify(manifest) })) {
      write(join(cwd, "package", path), text);
    }
    await box.run("tar", ["-czf", "package.tgz", "package"], { cwd });
    const tarball = Deno.readFileSync(join(cwd, "package.tgz"));
    const integrity = `sha512-${createHash("sha512").update(tarball).digest("base64")}`;
    const file = `${name}/-/${name}-${version}.tgz`;
    const versions = { [version]: { ...manifest, dist: { tarball: `${url}${file}`, integrity } } };
    answers.set(`/${file}`, tarball);
    answers.set(`/${name}`, JSON.stringify({ name, versions, "dist-tags": { latest: version } }));
  }
  return { url, [Symbol.asyncDispose]: () => server.shutdown() };
}
