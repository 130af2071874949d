// Each way of installing, from an empty HOME to a day's work in a terminal, an upgrade and the removal.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { VERSION } from "../../lib/system/version.ts";
import { assertWorks, checkout, install, names, npmRegistry, OFFLINE } from "../support/installer.ts";
import { eventually, exists, PROJECT, quote, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { Terminal } from "../support/terminal.ts";

const NEXT_VERSION = "99.0.0";
const packaged = Deno.makeTempDirSync({ prefix: "wt-test-" });
addEventListener("unload", () => Deno.removeSync(packaged, { recursive: true }));

async function succeed(box: Sandbox, [program, ...args]: string[], env: Record<string, string> = {}) {
  const result = await box.run(program, args, { cwd: box.home, env: { ...OFFLINE, ...env } });
  assert.equal(result.code, 0, `${program} ${args.join(" ")} failed:\n${result.stderr}`);
  return result.stdout;
}

function raiseVersion(source: string) {
  write(join(source, "lib/system/version.ts"), `export const VERSION = "${NEXT_VERSION}";\n`);
  return source;
}

/** What `deno task package` writes, made once for all the tests. */
async function dist(box: Sandbox, version: string) {
  const folder = join(packaged, version);
  if (!exists(folder)) {
    const source = version === VERSION ? PROJECT : raiseVersion(checkout(box));
    const printed = await succeed(box, ["sh", join(source, "scripts/package.sh"), folder]);
    assert.equal(printed, `${folder}/wt-${version}.tar.gz\n`);
  }
  return { file: join(folder, "wt.js"), archive: `${folder}/wt-${version}.tar.gz`, npm: `${folder}/wt-${version}.tgz` };
}

async function assertVersion(box: Sandbox, wt: string, version: string) {
  assert.equal(await succeed(box, [wt, "--version"]), `wt ${version}\n`);
}

/** In a project whose own files would break a Deno that read them, and with nothing in Deno's cache. */
async function assertDailyUse(box: Sandbox, wt: string) {
  box.commit(box.repo, {
    "deno.json": "{ not JSON",
    "deno.lock": "{ not JSON",
    "package.json": "{ not JSON",
    "node_modules/smol-toml/package.json": `{ "name": "smol-toml", "version": "1.9.1", "main": "index.js" }`,
    "node_modules/smol-toml/index.js": `throw new Error("the project's package was loaded");`,
  });
  const env = { ...OFFLINE, DENO_DIR: join(box.root, "empty-cache"), PATH: `${dirname(wt)}:${box.env.PATH}` };
  await assertWorks(box, wt, env);
  assert.match(await succeed(box, [wt], { ...env, COMPLETE: "bash" }), /_clap_complete_wt/);

  write(box.userConfig, "");
  box.worktree("feature", { "new.txt": "new\n" });
  write(join(box.home, ".bashrc"), `PS1='[\\W] '\neval "$(wt config shell init bash)"\n`);
  await using terminal = await Terminal.start(box, ["bash", "--rcfile", join(box.home, ".bashrc")], { env });
  await terminal.waitFor(/\[repo\]$/);
  await terminal.type("wt switch feat\t");
  await terminal.waitFor("wt switch feature");
  await terminal.press("Enter");
  await terminal.waitFor(/\[repo\.feature\]$/);
  await terminal.enter("wt list");
  await terminal.waitFor(/Change new\.txt[^]*\[repo\.feature\]$/);
  await terminal.enter("wt merge");
  await terminal.waitFor(/\[repo\]$/);
  assert.equal(read(join(box.repo, "new.txt")), "new\n");
  assert.equal(box.git(["status", "--porcelain", "--ignored"]), "");
}

/** `offer` puts a version where install.sh will look for it, and returns the value for --from. */
function testInstaller(way: string, offer: (box: Sandbox, version: string) => string | Promise<string>) {
  test(`install.sh from ${way}: use, upgrade and removal`, async (box) => {
    const prefix = join(box.root, `it's "my" $prefix`);
    const [wt, from] = [join(prefix, "bin/wt"), join(prefix, "share/wt/current")];
    await install(box, ["--from", await offer(box, VERSION), `--prefix=${prefix}`]);
    await assertDailyUse(box, wt);
    await offer(box, NEXT_VERSION);
    await install(box, [], { from });
    await assertVersion(box, wt, NEXT_VERSION);
    await install(box, ["--uninstall"], { from });
    assert.deepEqual([names(join(prefix, "bin")), names(join(prefix, "share"))], [[], []]);
  }, { needs: ["tmux"] });
}

const checkoutAt = (box: Sandbox, version: string) => version === VERSION ? checkout(box) : raiseVersion(checkout(box));

testInstaller("a checkout", checkoutAt);

testInstaller("a git URL", (box, version) => {
  const source = checkoutAt(box, version);
  box.git(["init", "-q"], source);
  box.commit(source, {}, version);
  return `file://${source}`;
});

testInstaller("an archive", async (box, version) => {
  cpSync((await dist(box, version)).archive, join(box.root, "wt.tar.gz"));
  return join(box.root, "wt.tar.gz");
});

const HOMES: Record<string, (home: string) => void> = {
  "Debian's stock files": (home) => cpSync("/etc/skel", home, { recursive: true }),
  "a .bash_profile that never reads .bashrc": (home) => write(join(home, ".bash_profile"), "export EDITOR=vi\n"),
};

/** Neither the launcher nor Deno is on this PATH. */
async function assertNewTerminalsHaveFunction(box: Sandbox) {
  for (const flags of ["-i", "-li"]) {
    await using terminal = await Terminal.start(box, ["env", "PATH=/usr/bin:/bin", "bash", flags]);
    await terminal.enter('echo "wt is [$(type -t wt)]"');
    assert.match(await terminal.waitFor(/wt is \[\w*\]/), /wt is \[function\]/, `bash ${flags}`);
  }
}

for (const [name, furnish] of Object.entries(HOMES)) {
  test(`after install.sh and a yes, new terminals have the function, with ${name}`, async (box) => {
    furnish(box.home);
    Deno.removeSync(join(box.bin, "wt"));
    const env = { ...OFFLINE, SHELL: "/bin/bash" };
    await using terminal = await Terminal.start(box, ["sh", join(PROJECT, "install.sh")], { env });
    await terminal.waitFor("[y/N]");
    await terminal.enter("y");
    assert.equal(await terminal.exitCode(), 0);
    assert.doesNotMatch(await terminal.screen({ history: true }), /not on PATH|run: /);
    await assertNewTerminalsHaveFunction(box);
  }, { needs: ["tmux", "/etc/skel/.profile"] });
}

/** Installs from Python's server, which is gone afterwards. */
async function denoInstall(box: Sandbox, version: string, flags: string[], port = "0") {
  const folder = dirname((await dist(box, version)).file);
  const log = join(box.root, `server-${version}.log`);
  write(log, "");
  const script = `exec python3 -u -m http.server ${port} --bind 127.0.0.1 >${quote(log)}`;
  const server = box.start("sh", ["-c", script], { cwd: folder });
  try {
    port = await eventually("the server listens", () => /port (\d+)/.exec(read(log))?.[1]);
    box.env.DENO_DIR = join(box.root, "cache");
    await succeed(box, [Deno.execPath(), "install", "-gA", ...flags, `http://127.0.0.1:${port}/wt.js`]);
    return port;
  } finally {
    Deno.kill(-server.pid);
    await server.result;
  }
}

test("deno install from a static server: use, upgrade and removal", async (box) => {
  await dist(box, NEXT_VERSION);
  const bin = join(box.home, ".deno/bin");
  const wt = join(bin, "wt");
  const port = await denoInstall(box, VERSION, ["-n", "wt"]);
  await Promise.all([1, 2, 3].map(() => assertVersion(box, wt, VERSION)));
  Deno.removeSync(join(box.bin, "wt"));
  await succeed(box, [wt, "config", "shell", "install", "bash", "--yes"]);
  await assertNewTerminalsHaveFunction(box);
  await assertDailyUse(box, wt);

  for (const name of names(join(bin, ".wt")).filter((name) => name.startsWith("build."))) {
    Deno.removeSync(join(bin, ".wt", name), { recursive: true });
  }
  await assertVersion(box, wt, VERSION);
  assert.equal(read(wt).match(/launch\.sh"; fi$/gm)?.length, 1);

  await denoInstall(box, NEXT_VERSION, ["-n", "wt", "-f", "--reload"], port);
  await assertVersion(box, wt, NEXT_VERSION);
  await succeed(box, [Deno.execPath(), "uninstall", "-g", "wt"]);
  assert.deepEqual(names(bin), []);
  assert.ok(!exists(join(box.home, ".cache/wt")));
}, { needs: ["tmux", "python3"] });

test("after one run, a redirected download under another root and name needs neither deno on PATH nor its cache", async (box) => {
  const { file } = await dist(box, VERSION);
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) =>
      url.includes("latest")
        ? Response.redirect(url.replace("latest", "v1"))
        : new Response(read(file), { headers: { "content-type": "application/octet-stream" } }),
  );
  const root = join(box.root, "my tools");
  const url = `http://127.0.0.1:${server.addr.port}/latest/wt.js`;
  const env = { DENO_DIR: join(box.root, "cache"), PATH: `${join(root, "bin")}:${box.env.PATH}` };
  await succeed(box, [Deno.execPath(), "install", "-gAq", "-n", "git-wt", "--root", root, url], env);
  const init = [join(root, "bin/git-wt"), "config", "shell", "init", "bash"];
  // Only Linux tells a program how Deno was started.
  const first = await succeed(box, init, Deno.build.os === "linux" ? { DENO_DIR: env.DENO_DIR } : env);
  assert.match(first, /git-wt/);
  box.program("deno", "exit 9");
  assert.equal(await succeed(box, init, { DENO_DIR: join(box.root, "empty-cache") }), first);
});

test("the single file works, with its limit on templates, where it leaves Deno's launcher as it is", async (box) => {
  await denoInstall(box, VERSION, ["-n", "wt", "--v8-flags=--no-opt"]);
  const wt = join(box.home, ".deno/bin/wt");
  const written = read(wt);
  await assertWorks(box, wt);
  const greedy = await box.run(wt, ["step", "eval", "{{ ('a' * 10**8) | length }}"]);
  assert.match(greedy.stderr, /needs too much memory/);
  assert.equal(read(wt), written);

  const uninstalled = ["run", "-A", "--no-config", (await dist(box, VERSION)).file, "--version"];
  await succeed(box, [Deno.execPath(), ...uninstalled], { XDG_CACHE_HOME: join(box.root, "50% #1?") });
  const nowhere = await box.run(Deno.execPath(), uninstalled, { env: { XDG_CACHE_HOME: wt } });
  assert.equal(nowhere.code, 1);
  assert.match(nowhere.stderr, /could not unpack itself.*\n.*XDG_CACHE_HOME/);
}, { needs: ["python3"] });

test("npm install -g: use without Node, upgrade and removal", async (box) => {
  const version = /^DENO_VERSION=(.*)/m.exec(read(join(PROJECT, "install.sh")))?.[1] ?? "";
  const binary = `@deno/${process.platform}-${process.arch}${process.platform === "linux" ? "-glibc" : ""}`;
  await using registry = await npmRegistry(box, [
    [{ name: "deno", version, optionalDependencies: { [binary]: version } }, {}],
    [{ name: binary, version }, { deno: `#!/bin/sh\nexec ${quote(Deno.execPath())} "$@"\n` }],
  ]);
  const prefix = join(box.root, "it's npm");
  const wt = join(prefix, "bin/wt");
  const settings = ["-g", "--prefix", prefix, "--registry", registry.url, "--no-audit", "--no-update-notifier"];
  const npm = (...args: string[]) => succeed(box, ["npm", ...args, ...settings]);

  await npm("install", "--ignore-scripts", (await dist(box, VERSION)).npm);
  assert.equal((await box.run(wt, ["--no-such-flag"])).code, 2);
  box.program("node", "exit 9");
  await assertDailyUse(box, wt);
  Deno.removeSync(join(box.bin, "node"));

  Deno.renameSync(prefix, `${prefix} moved`);
  await assertVersion(box, join(`${prefix} moved`, "bin/wt"), VERSION);
  Deno.renameSync(`${prefix} moved`, prefix);

  await npm("install", (await dist(box, NEXT_VERSION)).npm);
  await assertVersion(box, wt, NEXT_VERSION);
  await npm("uninstall", "wt-worktree-manager");
  assert.ok(!exists(wt));
}, { needs: ["tmux", "npm"] });
