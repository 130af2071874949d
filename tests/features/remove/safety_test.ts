import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, type Sandbox, test, write } from "../../support/sandbox.ts";
import { addSubmodule, beforeGit, pauseRebase, registered, tip } from "../../support/scenes.ts";

const FORCED = ["remove", "-f", "-D"];

for (const flag of ["--skip-worktree", "--assume-unchanged"]) {
  test(`an edit hidden by ${flag} is uncommitted work, but the flag alone is not`, async (box) => {
    const path = box.worktree("feature");
    box.git(["update-index", flag, "README.md"], path);
    write(join(path, "README.md"), "hidden\n");
    await box.refuses(["remove", "feature"], /README\.md/);
    write(join(path, "README.md"), "hello\n");
    await box.wt(["remove", "feature"]);
  });
}

test("ignored files do not block removal", async (box) => {
  box.commit(box.repo, { ".gitignore": "build/\n" });
  write(join(box.worktree("feature"), "build/out.txt"), "");
  await box.wt(["remove", "feature"]);
});

test("an inherited GIT_DIR does not make another worktree look clean", async (box) => {
  const [clean, dirty] = [box.worktree("clean"), box.worktree("dirty")];
  write(join(dirty, "README.md"), "staged\n");
  box.git(["add", "."], dirty);
  write(join(dirty, "README.md"), "hello\n");
  const GIT_DIR = box.git(["rev-parse", "--absolute-git-dir"], clean);
  const env = { GIT_DIR, GIT_WORK_TREE: clean, GIT_INDEX_FILE: join(GIT_DIR, "index") };
  await box.refuses(["remove", "dirty"], /README\.md|uncommitted/, { cwd: clean, env });
  assert.equal(box.git(["show", ":README.md"], dirty), "staged");
});

test("a worktree with another one beneath it is never removed", async (box) => {
  box.commit(box.repo, { ".gitignore": "trees/\n" });
  const inner = join(box.worktree("outer"), "trees/inner");
  box.git(["worktree", "add", "-q", "-b", "inner", inner]);
  await box.refuses([...FORCED, "outer"], /inner/);
  assert.ok(exists(join(inner, "README.md")) && tip(box, "outer"));
});

function withSubmodule(box: Sandbox, branch: string) {
  box.git(["submodule", "update", "-q", "--init"], box.worktree(branch));
  return join(box.pathOf(branch), "sub");
}

test("a clean submodule needs no force, and an edited one does", async (box) => {
  addSubmodule(box);
  const sub = withSubmodule(box, "feature");
  box.git(["config", "submodule.sub.ignore", "all"]);
  write(join(sub, "code.txt"), "edited\n");
  await box.refuses(["remove", "feature"], /sub/);
  box.git(["restore", "."], sub);
  await box.wt(["remove", "feature"]);
  assert.ok(!exists(sub) && exists(join(box.repo, "sub/code.txt")));
});

test("a submodule's unpushed commits or stash need both -f and -D", async (box) => {
  addSubmodule(box);
  const [committed, stashed] = [withSubmodule(box, "committed"), withSubmodule(box, "stashed")];
  box.git(["switch", "-q", "-c", "work"], committed);
  box.commit(committed, { "code.txt": "unpushed\n" });
  box.git(["switch", "-q", "--detach", "HEAD~1"], committed);
  write(join(stashed, "code.txt"), "stashed\n");
  box.git(["stash", "-q"], stashed);
  for (const flag of ["-f", "-D"]) {
    await box.refuses(["remove", flag, "committed", "stashed"], /sub/);
    assert.ok(exists(committed) && exists(stashed), flag);
  }
  await box.wt([...FORCED, "committed", "stashed"]);
});

test("a path that now holds another clone or another worktree is never deleted", async (box) => {
  const [cloned, taken, sibling] = [box.worktree("cloned"), box.worktree("taken"), box.worktree("sibling")];
  for (const path of [cloned, taken]) Deno.removeSync(path, { recursive: true });
  box.git(["clone", "-q", box.repo, cloned]);
  Deno.renameSync(sibling, taken);
  for (const name of ["cloned", "taken"]) {
    await box.refuses([...FORCED, name], new RegExp(name));
    assert.ok(exists(join(box.pathOf(name), "README.md")));
  }
});

test("the main checkout is never removed, and only -D releases the default branch", async (box) => {
  await box.refuses(FORCED, /main|primary/);
  box.git(["switch", "-q", "-c", "other"]);
  await box.refuses([...FORCED, "other"], /main|primary/);
  await box.tryWt(["remove", "main"]);
  box.git(["worktree", "add", "-q", box.pathOf("main"), "main"]);
  await box.tryWt(["remove", "-f", "main"]);
  assert.ok(tip(box, "main") && exists(join(box.repo, "README.md")));
  await box.wt(["remove", "-D", "main"]);
  assert.equal(tip(box, "main"), undefined);
});

test("removing a missing worktree unregisters it alone", async (box) => {
  const [stale, unmounted] = [box.worktree("stale"), box.worktree("unmounted")];
  Deno.removeSync(stale, { recursive: true });
  Deno.renameSync(unmounted, `${unmounted}.away`);
  await box.wt(["remove", "stale"]);
  assert.deepEqual(registered(box), [box.repo, unmounted]);
});

test("a lock holds whatever the flags, even when the folder is absent", async (box) => {
  const path = box.worktree("feature");
  box.git(["worktree", "lock", "--reason", "on a stick", path]);
  await box.refuses([...FORCED, "feature"], /on a stick/);
  Deno.renameSync(path, `${path}.away`);
  await box.refuses([...FORCED, "feature"], /unlock/);
  assert.ok(registered(box).includes(path) && tip(box, "feature"));
});

test("a detached HEAD that no ref reaches gets a rescue ref, even when its folder is gone", async (box) => {
  const commits = ["present", "absent"].map((name) => {
    box.git(["worktree", "add", "-q", "--detach", `../${name}`]);
    return box.commit(join(box.root, name), { [name]: name });
  });
  box.git(["worktree", "add", "-q", "--detach", "../reached"]);
  Deno.removeSync(join(box.root, "absent"), { recursive: true });
  const { stderr } = await box.wt(["remove", "../present", "../absent", "../reached"]);
  for (const commit of commits) assert.ok(stderr.includes(commit.slice(0, 7)), stderr);
  const rescued = box.git(["for-each-ref", "--format=%(objectname)", "refs/wt-rescue/"]);
  assert.deepEqual(rescued.split("\n").sort(), commits.sort());
});

test("a paused rebase or bisect keeps both worktree and branch", async (box) => {
  const [rebasing, bisecting] = [box.worktree("one", { "a.txt": "a\n" }), box.worktree("two", { "b.txt": "b\n" })];
  pauseRebase(box, rebasing);
  for (const name of ["c", "d"]) box.commit(bisecting, { [name]: name });
  box.git(["bisect", "start", "HEAD", "main"], bisecting);
  await box.refuses([...FORCED, "one", rebasing], /rebas/);
  await box.refuses([...FORCED, "two", bisecting], /bisect/);
  assert.ok(exists(rebasing) && exists(bisecting) && tip(box, "one") && tip(box, "two"));
});

test("a branch that moves after it was judged is kept", async (box) => {
  box.worktree("feature");
  const late = box.git(["commit-tree", "-p", "main", "-m", "Late", "main^{tree}"]);
  const raced = beforeGit(box, '*" update-ref "*', `"$GIT" update-ref refs/heads/feature ${late}`);
  const { stdout } = await box.tryWt(["remove", "feature", "--format=json"]);
  raced();
  assert.deepEqual([tip(box, "feature"), JSON.parse(stdout)[0].branch_outcome], [late, "retained_raced"]);
});

test("a file written while the branch is being judged is not lost", async (box) => {
  const path = box.worktree("feature", { "a.txt": "a\n" });
  const raced = beforeGit(box, '*" diff-tree "*', `echo late > '${path}/late.txt' 2>/dev/null && touch "$HOME/wrote"`);
  await box.tryWt(["remove", "feature"]);
  raced();
  if (exists(join(box.home, "wrote"))) assert.equal(read(join(path, "late.txt")), "late\n");
});

test("a branch that another worktree uses is kept, even under -D", async (box) => {
  const path = box.worktree("feature");
  box.git(["worktree", "add", "-q", "-f", "../twin", "feature"]);
  box.git(["config", "branch.feature.description", "text"]);
  assert.equal((await box.json(["remove", "-D", path]))[0].branch_outcome, "retained_checked_out");
  assert.ok(tip(box, "feature") && !exists(path));
  assert.equal(box.git(["config", "branch.feature.description"]), "text");
});

test("a branch that git fails to delete is reported as kept", async (box) => {
  box.worktree("feature");
  box.interceptGit(`case " $* " in *" update-ref "*" wt remove "*) echo "fatal: read-only" >&2; exit 128;; esac`);
  const { stdout } = await box.tryWt(["remove", "feature", "--format=json"]);
  assert.equal(JSON.parse(stdout)[0].branch_outcome, "retained_failed");
  assert.ok(tip(box, "feature"));
});

test("a status that fails is not read as clean", async (box) => {
  const path = box.worktree("feature");
  box.interceptGit(`case " $* " in *" status "*) exit 128;; esac`);
  await box.refuses(["remove", "feature"], /status/);
  assert.ok(exists(path));
});

test("an empty name is a usage error, never the current worktree", async (box) => {
  const cwd = box.worktree("feature", { "a.txt": "a\n" });
  const base = ["switch", "-c", "new", "--base="];
  for (const args of [["remove", ""], ["switch", ""], ["merge", ""], ["merge", "--branch", ""], base]) {
    await box.refuses(args, /empty/i, { cwd, code: 2 });
  }
  assert.ok(exists(cwd));
});
