import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, test, write } from "../../support/sandbox.ts";
import { destination, gitHook, registered, tip } from "../../support/scenes.ts";

test("switch creates a branch from the default branch, and tells the three outcomes apart", async (box) => {
  const cwd = box.worktree("elsewhere", { "a.txt": "a\n" });
  const place = { branch: "feat/x", path: box.pathOf("feat/x") };
  assert.deepEqual(await box.json(["switch", "-c", "feat/x"], { cwd }), {
    action: "created",
    ...place,
    created_branch: true,
    base_branch: "main",
  });
  assert.equal(box.git(["symbolic-ref", "HEAD"], place.path), "refs/heads/feat/x");
  assert.equal(tip(box, "feat/x"), tip(box, "main"));
  assert.deepEqual(await box.json(["switch", "feat/x"]), { action: "existing", ...place });
  assert.deepEqual(await box.json(["switch", "@"], { cwd: place.path }), { action: "already_at", ...place });
});

test("an existing branch gets a worktree; --create refuses it, and a missing one needs --create", async (box) => {
  box.git(["branch", "old"]);
  await box.refuses(["switch", "-c", "old"], /old/);
  await box.refuses(["switch", "brand-new"], /--create|-c /);
  assert.deepEqual(registered(box), [box.repo]);
  const result = await box.json(["switch", "old"]);
  assert.deepEqual([result.action, result.created_branch], ["created", false]);
  assert.equal(read(join(box.pathOf("old"), "README.md")), "hello\n");
});

test("--base takes a branch, a shortcut or a commit, and a bad one creates nothing", async (box) => {
  const cwd = box.worktree("base", { "a.txt": "a\n" });
  const commit = box.git(["rev-parse", "base"]);
  for (const [index, base] of ["base", "@", commit].entries()) {
    await box.wt(["switch", "-c", `new${index}`, "-b", base], { cwd });
    assert.equal(tip(box, `new${index}`), commit);
  }
  await box.refuses(["switch", "-c", "bad", "--base=nowhere"], /nowhere/);
  assert.ok(!tip(box, "bad") && !exists(box.pathOf("bad")));
});

test("a branch that exists only on a remote gets a tracking branch", async (box) => {
  box.origin();
  box.git(["push", "-q", "origin", "main:theirs"]);
  assert.match((await box.json(["switch", "theirs"])).from_remote, /origin/);
  assert.equal(box.git(["rev-parse", "--symbolic-full-name", "theirs@{u}"]), "refs/remotes/origin/theirs");
});

test("without the shell function, switch prints the path and how to install it", async (box) => {
  const { stdout, stderr } = await box.wt(["switch", "-c", "feature"]);
  assert.equal(stdout, `${box.pathOf("feature")}\n`);
  assert.match(stderr, /shell install/);
});

test("the shell keeps its subdirectory when the destination has it", async (box) => {
  const without = box.worktree("without");
  box.commit(box.repo, { "src/a.txt": "a\n" });
  const cwd = join(box.repo, "src");
  assert.equal(await destination(box, ["switch", "-c", "with"], { cwd }), join(box.pathOf("with"), "src"));
  assert.equal(await destination(box, ["switch", "without"], { cwd }), without);
});

test("--no-cd and switch.cd leave the shell where it is, and --cd overrides", async (box) => {
  const path = box.worktree("feature");
  assert.equal(await destination(box, ["switch", "feature", "--no-cd"]), "");
  write(box.userConfig, "[switch]\ncd = false\n");
  assert.equal(await destination(box, ["switch", "feature"]), "");
  assert.equal(await destination(box, ["switch", "feature", "--cd"]), path);
});

test("- goes back and forth, and ^ goes to the default branch", async (box) => {
  const [one, two] = [box.worktree("one"), box.worktree("two")];
  await box.refuses(["switch", "-"], /previous/i);
  await box.wt(["switch", "two"], { cwd: one });
  assert.equal(box.git(["config", "worktrunk.history"]), "one");
  assert.equal(await destination(box, ["switch", "-"], { cwd: two }), one);
  assert.equal(await destination(box, ["switch", "-"], { cwd: one }), two);
  assert.equal(await destination(box, ["switch", "^"], { cwd: two }), box.repo);
});

test("a worktree is named by its branch or, failing that, its path", async (box) => {
  const detached = join(box.repo, "spot");
  box.git(["worktree", "add", "-q", "--detach", detached]);
  assert.equal(await destination(box, ["switch", "spot"]), detached);
  const path = box.worktree("spot");
  assert.equal(await destination(box, ["switch", "spot"]), path);
});

test("--execute runs in the worktree, with each argument one word, and gives its exit code", async (box) => {
  const args = ["--", "two words", "{{ branch }}", "$HOME", "--help"];
  const { stdout } = await box.wt(["switch", "-c", "feature", "-x", 'printf "<%s>" "$(pwd)"', ...args]);
  assert.ok(stdout.includes(`<${box.pathOf("feature")}><two words><feature><$HOME><--help>`), stdout);
  assert.equal((await box.tryWt(["switch", "-cx", "exit 7", "other"])).code, 7);
  assert.ok(exists(box.pathOf("other")));
});

test("a directory in the way needs --clobber, whose backups never overwrite each other", async (box) => {
  const path = box.pathOf("feature");
  write(join(path, "keep.txt"), "first");
  await box.refuses(["switch", "-c", "feature"], /--clobber/);
  assert.equal(tip(box, "feature"), undefined);
  await box.wt(["switch", "-c", "feature", "--clobber"]);
  box.git(["worktree", "remove", path]);
  write(join(path, "keep.txt"), "second");
  await box.wt(["switch", "feature", "--clobber"]);
  const backups = [...Deno.readDirSync(box.root)].filter(({ name }) => name.startsWith("repo.feature.bak."));
  assert.deepEqual(backups.map(({ name }) => read(join(box.root, name, "keep.txt"))).sort(), ["first", "second"]);
});

test("--clobber never moves a worktree, nor a folder that holds one", async (box) => {
  const inner = join(box.pathOf("outer"), "inner");
  box.git(["worktree", "add", "-q", "-b", "squatter", box.pathOf("feature")]);
  box.git(["worktree", "add", "-q", "-b", "inner", inner]);
  await box.refuses(["switch", "-c", "feature", "--clobber"], /squatter/);
  await box.refuses(["switch", "-c", "outer", "--clobber"], /inner/);
  assert.ok(exists(join(inner, ".git")) && !tip(box, "feature") && !tip(box, "outer"));
});

test("worktree-path is a template, relative to the repository, in which ~ expands", async (box) => {
  const cwd = box.worktree("elsewhere");
  write(box.userConfig, 'worktree-path = ".trees/{{ branch | sanitize }}"\n');
  assert.equal((await box.json(["switch", "-c", "a/b"], { cwd })).path, join(box.repo, ".trees/a-b"));
  const env = { WORKTRUNK_WORKTREE_PATH: "~/trees/{{ repo }}/{{ branch }}" };
  assert.equal((await box.json(["switch", "-c", "c/d"], { env })).path, join(box.home, "trees/repo/c/d"));
});

test("a broken worktree-path stops switch before it creates anything", async (box) => {
  write(box.userConfig, 'worktree-path = "../{{ brnch }}"\n');
  await box.refuses(["switch", "-c", "feature"], /brnch/);
  write(box.userConfig, "worktree-path = 3\n");
  await box.refuses(["switch", "-c", "feature"], /worktree-path/);
  assert.equal(tip(box, "feature"), undefined);
});

test("a failing post-checkout hook is reported along with the worktree it leaves", async (box) => {
  gitHook(box, "post-checkout", "echo hook-said-no >&2; exit 1");
  await box.refuses(["switch", "-c", "feature"], /hook-said-no/);
  assert.equal((await box.json(["switch", "feature"])).action, "existing");
});

test("a failed creation leaves no branch, so it can be repeated", async (box) => {
  box.interceptGit(`case "$FAIL $*" in yes*"worktree add"*) echo "fatal: disk full" >&2; exit 128;; esac`);
  await box.refuses(["switch", "-c", "feature"], /disk full/, { env: { FAIL: "yes" } });
  assert.equal(tip(box, "feature"), undefined);
  await box.wt(["switch", "-c", "feature"]);
});

test("a worktree whose folder was deleted is made again or explained, never entered", async (box) => {
  const path = box.worktree("feature");
  Deno.removeSync(path, { recursive: true });
  const { code, stderr } = await box.tryWt(["switch", "feature"]);
  if (code === 0) assert.ok(exists(join(path, "README.md")));
  else assert.match(stderr, /wt remove/);
});

test("git's -b for a new branch is explained, instead of opening the picker", async (box) => {
  await box.refuses(["switch", "-b", "topic"], /no branch or worktree named topic[^]*`wt switch --create topic`/);
  for (const base of ["main", "pr:1"]) await box.refuses(["switch", "-b", base], /picker needs a terminal/);
});

test("a switch that is to leave the shell where it is does not say that it switched", async (box) => {
  box.worktree("topic");
  assert.match((await box.wt(["switch", "topic", "--no-cd"])).stderr, /^○ Found topic at /);
});
