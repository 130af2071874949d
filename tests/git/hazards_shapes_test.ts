import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, test, write } from "../support/sandbox.ts";
import { destination, registered, tip } from "../support/scenes.ts";

const PRUNE = ["step", "prune", "--min-age=0s", "--foreground"];

test("merge, remove and prune keep the shell behind its symlink, in its subdirectory", async (box) => {
  box.commit(box.repo, { "src/a.txt": "a\n" });
  const link = join(box.home, "link");
  Deno.symlinkSync(box.root, link);
  for (const args of [["merge"], ["remove"], PRUNE]) {
    box.worktree("feature", args[0] === "merge" ? { "b.txt": "b\n" } : undefined);
    assert.equal(await destination(box, args, { cwd: join(link, "repo.feature/src") }), join(link, "repo/src"));
  }
});

test("prune in a bare repository keeps the default branch, an unborn branch and an unrelated one", async (box) => {
  const cwd = join(box.root, "bare.git");
  box.git(["clone", "-q", "--bare", box.repo, cwd]);
  const [main, done, pages] = ["main", "done", "pages"].map((name) => join(box.root, name));
  box.git(["worktree", "add", "-q", main, "main"], cwd);
  box.git(["worktree", "add", "-q", "-b", "done", done], cwd);
  box.git(["worktree", "add", "-q", "--detach", pages], cwd);
  box.git(["switch", "-q", "--orphan", "pages"], pages);
  box.git(["branch", "apart", box.git(["commit-tree", "-m", "Apart", "main^{tree}"], cwd)], cwd);
  await box.wt(PRUNE, { cwd });
  assert.deepEqual([main, done, pages].map(exists), [true, false, true]);
  assert.equal(box.git(["branch", "--format=%(refname:short)"], cwd), "apart\nmain");
});

test("a held config.lock is reported, and switch works once it is gone", async (box) => {
  box.origin();
  box.git(["push", "-q", "origin", "main:theirs"]);
  const lock = join(box.repo, ".git/config.lock");
  write(lock, "");
  assert.match((await box.tryWt(["switch", "theirs"])).stderr, /lock/);
  assert.equal(tip(box, "theirs") !== undefined, registered(box).includes(box.pathOf("theirs")));
  Deno.removeSync(lock);
  assert.equal(await destination(box, ["switch", "theirs"]), box.pathOf("theirs"));
});

test("a checkout that fails halfway leaves nothing, and spares a branch that was there", async (box) => {
  box.commit(box.repo, { ".gitattributes": "z.txt filter=broken\n", "z.txt": "z\n" });
  box.git(["branch", "old"]);
  box.git(["config", "filter.broken.smudge", "false"]);
  box.git(["config", "filter.broken.required", "true"]);
  for (const args of [["-c", "new"], ["old"]]) await box.refuses(["switch", ...args], /filter/);
  assert.deepEqual(registered(box), [box.repo]);
  assert.ok(tip(box, "old") && !tip(box, "new") && !exists(box.pathOf("new")) && !exists(box.pathOf("old")));
});

test("after the default branch is renamed, nothing is deleted on the strength of the old name", async (box) => {
  box.worktree("feature");
  box.git(["config", "worktrunk.default-branch", "main"]);
  box.git(["branch", "-m", "main", "trunk"]);
  await box.refuses(PRUNE, /main/);
  assert.match((await box.wt(["remove", "feature"])).stderr, /default branch/);
  assert.match((await box.wt(["config", "state", "default-branch"])).stderr, /does not exist/);
  assert.ok(tip(box, "feature") && tip(box, "trunk"));
});

test("a stored default branch that the remote has replaced is flagged", async (box) => {
  box.origin();
  box.git(["config", "worktrunk.default-branch", "main"]);
  box.git(["push", "-q", "origin", "main:trunk"]);
  box.git(["remote", "set-head", "origin", "trunk"]);
  assert.match((await box.wt(["config", "state", "default-branch"])).stderr, /trunk/);
});

test("step commit in a sparse checkout deletes nothing outside the cone", async (box) => {
  box.commit(box.repo, { "in/a.txt": "a\n", "out/b.txt": "b\n" });
  const cwd = box.worktree("feature");
  box.git(["sparse-checkout", "set", "--sparse-index", "in"], cwd);
  write(join(cwd, "in/a.txt"), "edited\n");
  assert.match((await box.wt(["list", "statusline"], { cwd })).stdout, /@\+1 -1\b/);
  await box.wt(["step", "commit"], { cwd });
  assert.equal(box.git(["diff", "--name-only", "main", "feature"]), "in/a.txt");
  assert.equal(read(join(box.repo, "out/b.txt")), "b\n");
});
