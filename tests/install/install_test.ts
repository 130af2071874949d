import assert from "node:assert/strict";
import { join } from "node:path";
import { checkout, install, launcher, names, OFFLINE, serve, stub, tryInstall } from "../support/installer.ts";
import {
  eventually,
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

/** Uses the parts that load packages and templates on demand. */
async function assertWorks(box: Sandbox, wt: string, env: Record<string, string> = {}) {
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

/** A PATH with the usual utilities and the sandbox's programs, but neither Deno nor npm. */
function bareSystem(box: Sandbox) {
  const utilities = "sh git cat chmod cmp cp dirname grep ln mkdir mktemp mv readlink rm sed sort";
  for (const name of utilities.split(" ")) Deno.symlinkSync(findProgram(name) ?? name, join(box.bin, name));
  return { env: { PATH: box.bin } };
}

test("wt installed from a checkout works without it, offline, with an empty Deno cache", async (box) => {
  const from = checkout(box);
  write(join(box.home, "deno.json"), "{ not JSON");
  const { stderr } = await install(box, [], { from, env: { SHELL: "/bin/fish" } });
  assert.match(stderr, /\.local\/bin is not on PATH.*\n +fish_add_path /);
  assert.match(stderr, /wt config shell install/);
  const packages = names(join(box.home, ".local/share/wt/current/node_modules/.deno"))
    .filter((name) => !name.startsWith("."));
  const pinned = Object.keys(JSON.parse(Deno.readTextFileSync(join(from, "deno.lock"))).npm);
  assert.deepEqual(packages.filter((name) => !pinned.includes(name.replace("+", "/"))), ["node_modules"]);
  assert.doesNotMatch(packages.join(), /playwright|fast-check/);
  const bundle = join(box.home, ".local/share/wt/current/lib/bundle");
  const slowToLoad = names(bundle).filter((name) => /(from|import) ?"node:/.test(read(join(bundle, name))));
  assert.deepEqual(slowToLoad, []);
  const init = (...more: string[]) => box.run(launcher(box), ["config", "shell", "init", "zsh", ...more]);
  assert.equal((await init()).stdout, (await init("--cmd", "wt")).stdout);
  assert.match((await init()).stdout, /function wt/);
  const greedy = await box.run(launcher(box), ["step", "eval", "{{ ('a' * 10**8) | length }}"]);
  assert.match(greedy.stderr, /needs too much memory/);
  assert.ok(!exists(join(box.home, ".bashrc")));
  assert.ok(!exists(join(from, "node_modules")));
  Deno.removeSync(from, { recursive: true });
  await assertWorks(box, launcher(box), { DENO_DIR: join(box.root, "empty-cache") });
});

test("the package installs into a prefix with spaces and quotes, and ignores the project's own files", async (box) => {
  const packaged = await box.run("sh", [join(PROJECT, "scripts/package.sh"), join(box.root, "dist")], { env: OFFLINE });
  assert.match(packaged.stdout, /wt-\d.*\.tar\.gz\n$/, packaged.stderr);
  const prefix = join(box.root, `it's "my" $prefix`);
  await install(box, ["--from", packaged.stdout.trim(), `--prefix=${prefix}`]);

  box.commit(box.repo, {
    "deno.json": "{ not JSON",
    "deno.lock": "{ not JSON",
    "package.json": "{ not JSON",
    "node_modules/smol-toml/package.json": `{ "name": "smol-toml", "version": "1.9.1", "main": "index.js" }`,
    "node_modules/smol-toml/index.js": `throw new Error("the project's package was loaded");`,
  });
  await assertWorks(box, join(prefix, "bin/wt"));
  assert.equal(box.git(["status", "--porcelain", "--ignored"]), "");
});

test("--from takes a git URL, and a prefix on PATH gets no notice", async (box) => {
  const source = stub(box, `console.log("wt 1");`);
  box.git(["init", "-q"], source);
  box.commit(source, {}, "Start");
  const env = { PATH: `${join(box.home, ".local/bin")}:${box.env.PATH}` };
  const { stderr } = await install(box, ["--from", `file://${source}`], { env });
  assert.doesNotMatch(stderr, /PATH/);
  assert.equal((await box.run(launcher(box), [])).stdout, "wt 1\n");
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
  assert.match((await box.run("script", args, { env: OFFLINE })).stdout, /ran config shell install/);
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
  const scripts = ["install.sh", "scripts/package.sh", "tests/run.sh", "tests/tools.sh", ".ci/run"];
  const { code, stdout } = await box.run("shellcheck", ["-x", ...scripts], { cwd: PROJECT });
  assert.equal(code, 0, stdout);
}, { needs: ["shellcheck"] });
