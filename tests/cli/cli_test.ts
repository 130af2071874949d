import assert from "node:assert/strict";
import { join } from "node:path";
import { helpFor } from "../../lib/cli/help.ts";
import { everyCommand } from "../../lib/cli/spec.ts";
import { ROOT } from "../../lib/main/commands.ts";
import { Stream } from "../../lib/terminal/stream.ts";
import { exists, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { listed, tip } from "../support/scenes.ts";

test("help and version are answers, so they go to stdout, even outside a repository", async (box) => {
  const cwd = box.home;
  assert.match((await box.wt(["-V"], { cwd })).stdout, /\d+\.\d+\.\d+/);
  assert.match((await box.wt(["--help"], { cwd })).stdout, /switch[^]*list/);
  for (const name of ["switch", "list", "merge", "remove"]) {
    assert.match((await box.wt([name, "-h"], { cwd })).stdout, new RegExp(`examples[^]*wt ${name}`, "i"));
  }
});

Deno.test("every help page fits 80 columns, and has an example", () => {
  const pipe = new Stream({ writeSync: () => 0, isTerminal: () => false }, {});
  for (const [path, command] of everyCommand(ROOT)) {
    const page = helpFor(command, path, pipe, []);
    assert.deepEqual(page.split("\n").filter((line) => line.length > 80), []);
    assert.match(page, /^Examples:$/m);
  }
});

test("bad usage names the next command, and a flag is never silently lost", async (box) => {
  const refusals: [string, RegExp][] = [
    ["prune", /`wt step prune`/],
    ["list --constructor", /no flag --constructor/],
    ["redo", /`wt undo --redo`/],
    ["list --json", /Did you mean --format=json\?/],
    ["compare --json", /no flag --json\n↳ Write it as/],
    ["switch -c fix login", /"login"[^]*`wt create`/],
    ["compare a b README.md", /Paths go after `--`/],
    ["step copy-ignored main", /--from or --to/],
    ["rm x", /`wt remove`/],
    ["rename", /needs <new>[^]*`wt rename fix/],
    ["remove --no-force", /no flag --no-force\n↳ See/],
    ["config state clear --yes=no", /--yes takes no value/],
    ["undo --list 1", /--list and <id> contradict/],
    ["switch main --execute=", /empty/],
  ];
  for (const [line, message] of refusals) await box.refuses(line.split(" "), message, { code: 2 });
  const cwd = box.worktree("topic", { file: "x" });
  assert.match((await box.wt(["merge", "--no-commit", "-m", "x", "--dry-run"], { cwd })).stderr, /--message.*ignored/);
});

test("an extension wins over a command that Worktrunk lacks, which stays within reach", async (box) => {
  box.program("wt-undo", 'echo "mine $*"');
  box.program("wt-list", "echo mine");
  box.program("wt-review", "wt review");
  assert.equal((await box.wt(["undo", "--odd"])).stdout, "mine --odd\n");
  assert.doesNotMatch((await box.wt(["list"])).stdout, /mine/);
  assert.deepEqual(await box.json(["--", "undo", "--list"]), []);
  assert.match((await box.wt(["--help"])).stdout, /Extensions:[^]*`wt -- undo`/);
  await box.refuses(["review"], /call itself[^]*`wt -- review`/, { env: { WT_EXTENSION_DEPTH: "7" } });
});

test("a mistyped command, flag or branch gets a suggestion", async (box) => {
  box.worktree("feature");
  await box.refuses(["swtich"], /switch/, { code: 2 });
  await box.refuses(["list", "--brnaches"], /--branches/, { code: 2 });
  await box.refuses(["switch", "faeture"], /feature/);
});

test("bad usage exits 2 and prints nothing on stdout", async (box) => {
  for (const args of [["list", "--format=xml"], ["switch", "-c", "x", "--base"], ["merge", "a", "b"]]) {
    assert.equal((await box.refuses(args, /\S/, { code: 2 })).stdout, "");
  }
});

test("outside a repository the error is plain", async (box) => {
  await box.refuses(["list"], /repository/, { cwd: box.home });
  await box.refuses(["-C", "nowhere", "list"], /nowhere/);
});

test("-C works before and after the command", async (box) => {
  const path = box.worktree("feature");
  for (const args of [["-C", path, "list"], ["list", "-y", "-C", "../repo.feature"]]) {
    assert.equal((await box.json(args, { cwd: box.home }))[0].branch, "feature");
  }
});

test("--config names the user file, and --config-set repeats and wins over it", async (box) => {
  box.git(["branch", "loose"]);
  const file = join(box.root, "other.toml");
  write(file, "[list]\nbranches = true\n");
  assert.equal((await box.json(["--config", file, "list"])).length, 2);
  const settings = ["--config-set", "list.branches = false", "--config-set", "list.json-schema = 2"];
  assert.equal((await box.json(["list", "--config", file, ...settings])).items.length, 1);
});

test("-v traces on stderr, and -vv writes a diagnostic without credentials", async (box) => {
  box.git(["config", "worktrunk.default-branch", "main"]);
  box.git(["remote", "add", "origin", "https://user:hunter2@example.com/owner/repo.git"]);
  const { stdout, stderr } = await box.wt(["-v", "list", "--format=json"]);
  assert.equal(JSON.parse(stdout).length, 1);
  assert.match(stderr, /git .*status/);
  const loud = await box.wt(["list", "-vv"]);
  assert.doesNotMatch(read(join(box.repo, ".git/wt/logs/diagnostic.md")) + loud.stderr, /hunter2/);
});

test("a pipe gets colour only when it is forced", async (box) => {
  assert.doesNotMatch((await box.wt(["list"])).stdout, /\x1b/);
  assert.doesNotMatch((await box.tryWt(["switch", "missing"])).stderr, /\x1b/);
  const env = { CLICOLOR_FORCE: "1" };
  assert.match((await box.wt(["list"], { env })).stdout, /\x1b\[/);
  assert.doesNotMatch((await box.wt(["list", "--format=json"], { env })).stdout, /\x1b/);
  assert.doesNotMatch((await box.wt(["list"], { env: { ...env, NO_COLOR: "1" } })).stdout, /\x1b/);
});

test("a closed pipe ends the output quietly", async (box) => {
  const { stderr } = await box.run("sh", ["-c", "wt list --format=json | true; wt list | true"]);
  assert.doesNotMatch(stderr, /error|pipe|\.ts:\d/i);
});

test("without a terminal, switch with no branch does not wait for a picker", async (box) => {
  assert.notEqual((await box.tryWt(["switch"])).code, 0);
});

/** Forgets the stored default branch, and returns the one that is detected and stored next. */
async function detected(box: Sandbox, cwd = box.repo) {
  box.tryGit(["config", "--unset", "worktrunk.default-branch"], cwd);
  const { branch } = await box.json(["switch", "^"], { cwd });
  assert.equal(box.git(["config", "worktrunk.default-branch"], cwd), branch);
  return branch;
}

test("the default branch comes from git config, then the remote's HEAD, then the remote", async (box) => {
  const origin = box.origin();
  for (const branch of ["stored", "known", "asked"]) box.git(["branch", branch]);
  box.git(["push", "-q", "origin", "known", "asked"]);
  box.git(["symbolic-ref", "HEAD", "refs/heads/asked"], origin);
  box.git(["remote", "set-head", "origin", "known"]);
  box.git(["config", "worktrunk.default-branch", "stored"]);
  assert.equal((await box.json(["switch", "^"])).branch, "stored");
  assert.equal(await detected(box), "known");
  box.git(["remote", "set-head", "origin", "--delete"]);
  assert.equal(await detected(box), "asked");
});

test("with no remote the default is the only branch, then init.defaultBranch, then a usual name", async (box) => {
  box.git(["branch", "-m", "only"]);
  assert.equal(await detected(box), "only");
  for (const branch of ["trunk", "master", "preferred"]) box.git(["branch", branch]);
  assert.equal(await detected(box), "master");
  box.git(["config", "init.defaultBranch", "preferred"]);
  assert.equal(await detected(box), "preferred");
});

test("a bare repository's default branch is its HEAD", async (box) => {
  const bare = join(box.root, "bare.git");
  box.git(["branch", "stable"]);
  box.git(["clone", "-q", "--bare", box.repo, bare]);
  box.git(["remote", "remove", "origin"], bare);
  box.git(["symbolic-ref", "HEAD", "refs/heads/stable"], bare);
  assert.equal(await detected(box, bare), "stable");
});

test("a remote that cannot be read falls back to the local branches", async (box) => {
  box.git(["remote", "add", "origin", join(box.root, "missing.git")]);
  box.worktree("feature");
  assert.equal((await box.json(["switch", "^"])).branch, "main");
});

test("a stored default branch that was renamed is flagged, and nothing is judged against it", async (box) => {
  const path = box.worktree("feature", { "a.txt": "a\n" });
  box.git(["config", "worktrunk.default-branch", "former"]);
  assert.match((await box.wt(["list"])).stderr, /former/);
  await box.refuses(["merge"], /former/, { cwd: path });
  await box.refuses(["switch", "-c", "new"], /former/);
  assert.ok(exists(path) && !tip(box, "new"));
  assert.notEqual((await listed(box))("feature").main_state, "integrated");
});
