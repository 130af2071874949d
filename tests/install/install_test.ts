import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import {
  assertWorks,
  checkout,
  install,
  launcher,
  names,
  npmRegistry,
  OFFLINE,
  serve,
  stub,
  tryInstall,
} from "../support/installer.ts";
import {
  exists,
  findProgram,
  PROJECT,
  quote,
  read,
  type Sandbox,
  test,
  write,
  WT_FROM_SOURCE,
} from "../support/sandbox.ts";

const SHOW_START = "console.log(JSON.stringify({ args: Deno.args, cwd: Deno.cwd(), env: Deno.env.toObject() }));";

/** A PATH with the usual utilities and the sandbox's programs, but neither Deno nor npm. */
function bareSystem(box: Sandbox) {
  const utilities = "sh git cat chmod cmp cp dirname grep ln mkdir mktemp mv readlink rm sed sort";
  for (const name of utilities.split(" ")) Deno.symlinkSync(findProgram(name) ?? name, join(box.bin, name));
  return { env: { PATH: box.bin } };
}

test("wt installed from a checkout works without it, offline, with an empty Deno cache", async (box) => {
  const from = checkout(box);
  write(join(box.home, "deno.json"), "{ not JSON");
  const { stderr } = await install(box, [], { from });
  assert.match(stderr, /\.local\/bin is not on PATH.*\n.*run: .*\.local\/bin\/wt'? config shell install/);
  const release = join(box.home, ".local/share/wt/current");
  const licences = read(join(release, "LICENSES-OF-PACKAGES"));
  assert.match(licences, /^== smol-toml@.*\n\nCopyright/m);
  assert.doesNotMatch(licences, /^== (playwright|fast-check)/m);
  const bundle = join(release, "lib/bundle");
  const slowToLoad = names(bundle).filter((name) => /^import [^\n]*"node:/m.test(read(join(bundle, name))));
  assert.match(slowToLoad.join(), /^shell\.stub-\w+\.js$/, "only what runs hooks loads Node's modules");
  const init = (...more: string[]) => box.run(launcher(box), ["config", "shell", "init", "zsh", ...more]);
  assert.equal((await init()).stdout, (await init("--cmd", "wt")).stdout);
  assert.match((await init()).stdout, /function wt/);
  const greedy = await box.run(launcher(box), ["step", "eval", "{{ ('a' * 10**8) | length }}"]);
  assert.match(greedy.stderr, /needs too much memory/);
  assert.ok(!exists(join(box.home, ".bashrc")));
  assert.ok(!exists(join(from, "node_modules")));
  Deno.removeSync(from, { recursive: true });
  await assertWorks(box, launcher(box), { DENO_DIR: join(box.root, "empty-cache") });

  // Looking needs none of the code that changes work, which is slow to load.
  const changing = names(bundle).filter((name) => read(join(bundle, name)).includes("// lib/safety/journal.ts"));
  assert.equal(changing.length, 1);
  Deno.removeSync(join(bundle, changing[0]));
  const cwd = box.worktree("looked-at", { "committed.txt": "a\n" });
  write(join(cwd, "untracked.txt"), "b\n");
  for (const args of [["list"], ["list", "--format=json"], ["list", "statusline"], ["switch", "^"]]) {
    const { code, stderr } = await box.run(launcher(box), args, { cwd });
    assert.equal(code, 0, stderr);
    assert.doesNotMatch(stderr, /Module not found/);
  }
});

test("--from takes a git URL, and a prefix on PATH gets no notice", async (box) => {
  const source = stub(box, `console.log("wt 1");`);
  box.git(["init", "-q"], source);
  box.commit(source, {}, "Start");
  const env = { PATH: `${join(box.home, ".local/bin")}:${box.env.PATH}` };
  const { stderr } = await install(box, ["--from", `file://${source}`], { env });
  assert.doesNotMatch(stderr, /PATH/);
  assert.equal((await box.run(launcher(box), [])).stdout, "wt 1\n");

  write(join(box.root, "other/wt"), "#!/bin/sh\n");
  Deno.chmodSync(join(box.root, "other/wt"), 0o755);
  const hidden = { PATH: `${join(box.root, "other")}:${env.PATH}`, SHELL: "/bin/fish" };
  const second = await install(box, ["--from", source], { env: hidden });
  assert.match(second.stderr, /other\/wt, comes first on PATH.*\n +fish_add_path /);
});

test("an upgrade replaces wt, a failed one changes nothing, and --uninstall removes it all", async (box) => {
  const share = join(box.home, ".local/share/wt");
  for (const version of [1, 2, 3]) await install(box, ["--from", stub(box, `console.log("wt ${version}");`)]);
  const releases = names(share);
  assert.equal(releases.filter((name) => name.startsWith("release.")).length, 2);

  for (const broken of [`import "./missing.ts";`, "Deno.exit(1);"]) {
    assert.equal((await tryInstall(box, ["--from", stub(box, broken)])).code, 1);
  }
  const lazy = stub(box, `if (Deno.args[0] === "later") await import("./lib/deps/late.ts");`);
  write(join(lazy, "lib/deps/late.ts"), `import "npm:ignore@7.0.18";`);
  const env = { DENO_DIR: join(box.root, "empty-cache") };
  assert.match((await tryInstall(box, ["--from", lazy], { env })).stderr, /could not load wt's code and npm packages/);
  assert.equal((await box.run(launcher(box), [])).stdout, "wt 3\n");
  assert.deepEqual(names(share), releases);
  assert.deepEqual(names(box.env.TMPDIR), []);

  await install(box, ["--uninstall"]);
  assert.deepEqual(names(join(box.home, ".local/bin")), []);
  assert.ok(!exists(share));
  assert.match((await install(box, ["--uninstall"])).stderr, /not installed/);
});

test("the installed install.sh upgrades its own prefix from the recorded source, or refuses", async (box) => {
  const prefix = join(box.root, "my prefix");
  const from = join(prefix, "share/wt/current");
  const version = async () => (await box.run(join(prefix, "bin/wt"), [])).stdout;
  stub(box, `console.log("wt 1");`);
  await install(box, ["--from", "stub", "--prefix", prefix], { cwd: box.root });
  const source = stub(box, `console.log("wt 2");`);
  Deno.copyFileSync(join(PROJECT, "install.sh"), join(source, "install.sh"));
  assert.match((await tryInstall(box, [], { from })).stderr, /no scripts\/build.ts/);
  cpSync(join(PROJECT, "scripts"), join(source, "scripts"), { recursive: true });
  await install(box, [], { from });
  assert.equal(await version(), "wt 2\n");

  const script = join(source, "install.sh");
  write(script, read(script).replace(/^DENO_VERSION=.*/m, "DENO_VERSION=99.0.0"));
  box.program("npm", "exit 1");
  const demanding = await tryInstall(box, [], { from });
  assert.equal(demanding.code, 1);
  assert.match(demanding.stderr, /Getting Deno 99\.0\.0/, "the new version's own script runs");

  Deno.removeSync(source, { recursive: true });
  const gone = await tryInstall(box, [], { from });
  assert.equal(gone.code, 1);
  assert.match(gone.stderr, /stub, which is gone.*\n.*--from/);
  assert.match((await tryInstall(box, ["--from", from])).stderr, /^error: /m);
  assert.equal(await version(), "wt 2\n");
  assert.ok(!exists(join(box.home, ".local")));
});

const firstRelease = new Deno.Command("git", { args: ["show", "b03ad65:install.sh"], cwd: PROJECT }).outputSync();

test("what the first release installed can be upgraded and removed", async (box) => {
  const current = join(box.home, ".local/share/wt/current");
  const from = stub(box, `console.log("wt 1");`);
  Deno.writeFileSync(join(from, "install.sh"), firstRelease.stdout);
  await install(box, [], { from });

  // Its own copy of install.sh installs today's, but records no source for it.
  Deno.copyFileSync(join(PROJECT, "install.sh"), join(from, "install.sh"));
  await install(box, ["--from", from], { from: current });
  assert.match((await tryInstall(box, [], { from: current })).stderr, /cannot read where wt came from.*\n.*--from/);

  await install(box, ["--from", stub(box, `console.log("wt 2");`)]);
  assert.equal((await box.run(launcher(box), [])).stdout, "wt 2\n");
  await install(box, ["--uninstall"], { from: current });
  assert.deepEqual([names(join(box.home, ".local/bin")), names(join(box.home, ".local/share"))], [[], []]);
}, { needs: firstRelease.success ? [] : ["git history"] });

test("a package whose hash is not the lock file's, or that is not in it, stops the build", async (box) => {
  const from = stub(box, `import { text } from "./lib/deps/tiny.ts";\nconsole.log(text);`);
  write(join(from, "lib/deps/tiny.ts"), `export { text } from "${"npm"}:tiny@1.0.0";`);
  await using registry = await npmRegistry(box, [
    [{ name: "tiny", version: "1.0.0", type: "module" }, { "index.js": `export const text = "wt 1";` }],
  ]);
  const env = { DENO_DIR: join(box.root, "cache"), NPM_CONFIG_REGISTRY: registry.url };
  const refused = async (message: RegExp) => {
    const { code, stderr } = await tryInstall(box, ["--from", from], { env });
    assert.equal(code, 1);
    assert.match(stderr, message);
    assert.ok(!exists(launcher(box)));
  };
  await refused(/lockfile is out of date/);
  const npm = { "tiny@1.0.0": { integrity: `sha512-${"A".repeat(86)}==` } };
  write(join(from, "deno.lock"), JSON.stringify({ version: "5", specifiers: { "npm:tiny@1.0.0": "1.0.0" }, npm }));
  await refused(/checksum did not match/);
  // Deno itself does not check what it has cached.
  const cached = await box.run(Deno.execPath(), ["cache", "--no-config", "--no-lock", join(from, "cli.ts")], { env });
  assert.equal(cached.code, 0, cached.stderr);
  await refused(/checksum of tiny@1.0.0 is not the one in deno.lock/);

  npm["tiny@1.0.0"].integrity = (await (await fetch(`${registry.url}tiny`)).json()).versions["1.0.0"].dist.integrity;
  write(join(from, "deno.lock"), JSON.stringify({ version: "5", specifiers: { "npm:tiny@1.0.0": "1.0.0" }, npm }));
  // This registry lacks Deno's bundler, which the shared cache lends.
  Deno.symlinkSync(join(box.env.DENO_DIR, "dl"), join(env.DENO_DIR, "dl"));
  await install(box, ["--from", from], { env });
  assert.equal((await box.run(launcher(box), [])).stdout, "wt 1\n");
});

test("the lock file names no registry, so that any mirror serves", () => {
  assert.doesNotMatch(read(join(PROJECT, "deno.lock")), /:\/\//);
});

test("another program called wt is neither replaced nor removed", async (box) => {
  write(launcher(box), "theirs");
  assert.match((await tryInstall(box, [])).stderr, /is another program/);
  await install(box, ["--uninstall"]);
  assert.equal(read(launcher(box)), "theirs");
});

test("--replace takes Worktrunk's place and mentions compat, and --uninstall puts it back", async (box) => {
  const from = stub(box, 'console.log("wt 1");');
  write(launcher(box), "worktrunk");
  assert.match((await tryInstall(box, ["--from", from])).stderr, /--replace/);
  assert.match((await install(box, ["--from", from, "--replace"])).stderr, /compat = "worktrunk"/);
  assert.equal((await box.run(launcher(box), [])).stdout, "wt 1\n");
  write(box.userConfig, 'compat = "wt"\n');
  assert.doesNotMatch((await install(box, ["--from", from, "--replace"])).stderr, /compat/);
  await install(box, ["--uninstall"]);
  assert.deepEqual([names(join(box.home, ".local/bin")), read(launcher(box))], [["wt"], "worktrunk"]);
});

test("the installer mentions compat only where Worktrunk has been", async (box) => {
  const from = stub(box, 'console.log("wt 1");');
  assert.doesNotMatch((await install(box, ["--from", from])).stderr, /compat/);
  write(join(box.home, ".config/fish/functions/wt.fish"), "# worktrunk shell integration for fish\n");
  assert.match((await install(box, ["--from", from])).stderr, /compat = "worktrunk"/);
});

test("bad arguments are refused before anything is installed", async (box) => {
  const cases: [string[], number, RegExp][] = [
    [["--prefx"], 2, /unknown argument/],
    [["--prefix"], 2, /needs a value/],
    [["--from", join(box.root, "nowhere")], 1, /could not clone/],
    [["--from", join(box.repo, "README.md")], 1, /could not unpack/],
    [["--from", box.repo], 1, /does not hold wt's source/],
  ];
  for (const [args, code, message] of cases) {
    const result = await tryInstall(box, args);
    assert.equal(result.code, code);
    assert.match(result.stderr, message);
  }
  assert.ok(!exists(join(box.home, ".local")));
});

test("a Deno that is too old is passed over for the binary in npm's package", async (box) => {
  const args = ["--from", stub(box, `console.log("wt 1");`)];
  const system = bareSystem(box);
  box.program("deno", "echo 'deno 2.1.14 (stable)'");
  assert.match((await tryInstall(box, args, system)).stderr, /neither Deno .* nor npm/);

  const binary = `"$3/node_modules/@deno/any/deno"`;
  box.program("npm", `mkdir -p "$(dirname ${binary})" && cp ${quote(Deno.execPath())} ${binary}`);
  await install(box, args, system);
  assert.equal((await box.run(launcher(box), [], system)).stdout, "wt 1\n");
});

test("the launcher runs Deno without its shim, and passes arguments and variables on unchanged", async (box) => {
  box.program("deno", `exec ${quote(Deno.execPath())} "$@"`);
  await install(box, ["--from", stub(box, SHOW_START)]);
  box.program("deno", "exit 9");
  const args = ["", "a b", "--", "--config", "'$x'"];
  const seen = await box.run("env", ["-u", "DENO_NO_UPDATE_CHECK", launcher(box), ...args]);
  const expected = await box.run("env", ["-u", "DENO_NO_UPDATE_CHECK", "sh", "-c", "exec env"]);
  const start = JSON.parse(seen.stdout);
  assert.deepEqual(start.args, args);
  assert.deepEqual(Object.keys(start.env).sort(), expected.stdout.match(/^\w+/gm)?.sort());
});

test("an installed wt does not look for Deno updates", async (box) => {
  // Deno asks once a program has run for half a second.
  const code = `if (Deno.args.length === 0) await new Promise((resume) => setTimeout(resume, 1500));`;
  await install(box, ["--from", stub(box, code)]);
  using proxy = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const asked = proxy.accept().then((connection) => (connection.close(), "asked"), () => {});
  const env = { HTTPS_PROXY: `http://127.0.0.1:${proxy.addr.port}`, DENO_DIR: join(box.root, "empty-cache") };
  const finished = box.run("env", ["-u", "DENO_NO_UPDATE_CHECK", launcher(box)], { env });
  assert.equal(await Promise.race([asked, finished.then(({ code }) => code)]), 0);
});

test("in a deleted directory the launcher steps to the nearest one that exists", async (box) => {
  await install(box, ["--from", stub(box, SHOW_START)]);
  const gone = join(box.repo, "a b/c");
  const startAfter = async (shell: string, change: string) => {
    const script = `mkdir -p "$1" && cd "$1" && rm -r "\${1%/c}" && ${change} && exec ${shell} "$2"`;
    const { cwd, env } = JSON.parse((await box.run("sh", ["-c", script, "sh", gone, launcher(box)])).stdout);
    return [cwd, env.WORKTRUNK_DELETED_CWD];
  };
  for (const shell of ["sh", "bash"]) {
    assert.deepEqual(await startAfter(shell, "true"), [box.repo, gone]);
    assert.deepEqual(await startAfter(shell, `mkdir -p "$1"`), [gone, undefined]);
  }
});

test("on a terminal the installer offers shell integration", async (box) => {
  const source = stub(box, `if (Deno.args[0] === "config") console.log("ran", ...Deno.args);`);
  const command = `sh ${quote(join(PROJECT, "install.sh"))} --from ${quote(source)}`;
  const args = Deno.build.os === "linux" ? ["-qec", command, "/dev/null"] : ["-q", "/dev/null", "sh", "-c", command];
  Deno.removeSync(join(box.bin, "wt"));
  const { stdout } = await box.run("script", args, { env: OFFLINE });
  assert.match(stdout, /ran config shell install\s*$/);
  assert.doesNotMatch(stdout, /PATH/);
}, { needs: ["script"] });

test("deno install from a URL gives a wt that works after the server has stopped", async (box) => {
  const server = serve(checkout(box));
  // The remote modules stay out of the shared cache, which only lends its packages.
  const env = { ...OFFLINE, DENO_DIR: join(box.root, "cache") };
  Deno.mkdirSync(env.DENO_DIR);
  Deno.symlinkSync(join(box.env.DENO_DIR, "npm"), join(env.DENO_DIR, "npm"));
  const args = ["install", "-gA", "--no-config", "--quiet", "-n", "wt", `${server.url}/cli.ts`];
  const installed = await box.run(Deno.execPath(), args, { env }).finally(server.stop);
  assert.equal(installed.code, 0, installed.stderr);

  box.commit(box.repo, { "deno.json": "{ not JSON", "package.json": "{ not JSON" });
  await assertWorks(box, join(box.home, ".deno/bin/wt"), env);
  assert.equal(box.git(["status", "--porcelain", "--ignored"]), "");
});

test("a package that cannot be downloaded is named, with the remedy", async (box) => {
  const env = { ...OFFLINE, DENO_DIR: join(box.root, "empty-cache"), NPM_CONFIG_REGISTRY: "http://127.0.0.1:1" };
  const { code, stderr } = await box.run(Deno.execPath(), [...WT_FROM_SOURCE.slice(1), "step", "eval", "{{ 1 }}"], {
    env,
  });
  assert.equal(code, 1);
  assert.match(stderr, /could not be loaded.*minijinja[^]*Check the network/);
  assert.doesNotMatch(stderr, /permissions|\.ts/);
});

test("the shell scripts pass shellcheck", async (box) => {
  const scripts = [
    "install.sh",
    "scripts/package.sh",
    "scripts/launchers/launch.sh",
    "tests/run.sh",
    "tests/suite.sh",
    "tests/tools.sh",
    ...names(join(PROJECT, "tests/tasks")).map((name) => `tests/tasks/${name}`),
    ".ci/run",
  ];
  const { code, stdout } = await box.run("shellcheck", ["-x", ...scripts], { cwd: PROJECT });
  assert.equal(code, 0, stdout);
}, { needs: ["shellcheck"] });
