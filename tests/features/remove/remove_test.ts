import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, test, write } from "../../support/sandbox.ts";
import { destination, registered, snapshot, tip } from "../../support/scenes.ts";

const OTHER_FILE_SYSTEM = "/dev/shm";

test("remove takes the current worktree, its branch and their config, and moves the shell", async (box) => {
  const cwd = box.worktree("feature");
  box.git(["config", "branch.feature.description", "text"]);
  box.git(["config", "worktrunk.state.feature.vars.port", "1"]);
  assert.equal(await destination(box, ["remove"], { cwd }), box.repo);
  assert.deepEqual([exists(cwd), registered(box), tip(box, "feature")], [false, [box.repo], undefined]);
  assert.doesNotMatch(read(join(box.repo, ".git/config")), /\bfeature\b/);
});

test("JSON gives each name's outcome, and an unmerged branch is kept without failing", async (box) => {
  const [done, open] = [box.worktree("done"), box.worktree("open", { "a.txt": "a\n" })];
  box.git(["branch", "loose"]);
  const { stdout, stderr } = await box.wt(["remove", "done", "open", "loose", "--format=json"]);
  const [first, second, third] = JSON.parse(stdout);
  const usual = { branch_checked_out_at: null, pruned: false, detached_worktree: null };
  assert.deepEqual(first, { ...usual, kind: "worktree", branch: "done", path: done, branch_outcome: "deleted" });
  assert.deepEqual(second, {
    ...usual,
    kind: "worktree",
    branch: "open",
    path: open,
    branch_outcome: "retained_unmerged",
  });
  assert.deepEqual([third.branch, third.branch_outcome], ["loose", "deleted"]);
  assert.match(third.kind, /^branch/);
  assert.match(stderr, /-D|--force-delete/);
  assert.ok(!exists(open) && tip(box, "open") && !tip(box, "loose"));
});

test("-D deletes an unmerged branch, with or without a worktree, and the shell stays", async (box) => {
  box.worktree("open", { "a.txt": "a\n" });
  box.git(["branch", "loose", "open"]);
  await box.tryWt(["remove", "loose"]);
  assert.ok(tip(box, "loose"));
  assert.equal(await destination(box, ["remove", "-D", "open", "loose"]), "");
  assert.equal(box.git(["branch", "--format=%(refname)"]), "refs/heads/main");
});

test("uncommitted work needs -f, which -D does not imply, nor the other way round", async (box) => {
  const path = box.worktree("feature", { "a.txt": "a\n" });
  write(join(path, "notes.txt"), "notes\n");
  await box.refuses(["remove", "feature", "-D", "--yes"], /--force|-f\b/);
  assert.ok(exists(join(path, "notes.txt")));
  await box.wt(["remove", "-f", "feature"]);
  assert.ok(!exists(path) && tip(box, "feature"));
});

test("--no-delete-branch and remove.delete-branch keep an integrated branch", async (box) => {
  for (const name of ["one", "two"]) box.worktree(name);
  assert.equal((await box.json(["remove", "one", "--no-delete-branch"]))[0].branch_outcome, "not_attempted");
  write(box.userConfig, "[remove]\ndelete-branch = false\n");
  await box.wt(["remove", "two"]);
  assert.ok(tip(box, "one") && tip(box, "two"));
  assert.deepEqual(registered(box), [box.repo]);
});

test("one refusal does not stop the other names, but the exit code is 1", async (box) => {
  const [cwd, dirty] = [box.worktree("current"), box.worktree("dirty"), box.worktree("last")];
  write(join(dirty, "README.md"), "edited\n");
  await box.refuses(["remove", "current", "dirty", "missing", "last"], /missing/, { cwd });
  assert.deepEqual(registered(box), [box.repo, dirty]);
});

test("a worktree can be named by its path, and naming it twice is harmless", async (box) => {
  box.worktree("feature");
  box.git(["worktree", "add", "-q", "--detach", "../one"]);
  box.git(["worktree", "add", "-q", "--detach", "../two"]);
  await box.wt(["remove", "../two", "feature", "../repo.feature"]);
  assert.deepEqual(registered(box), [box.repo, join(box.root, "one")]);
});

test("--dry-run prints the plan and changes nothing, not even a stale entry", async (box) => {
  const path = box.worktree("feature");
  Deno.removeSync(box.worktree("stale"), { recursive: true });
  const before = [snapshot(box, path), registered(box)];
  assert.match((await box.wt(["remove", "--dry-run", "feature", "stale"])).stdout, /feature[^]*stale/);
  assert.deepEqual([snapshot(box, path), registered(box)], before);
});

test("the path is free at once for the same branch, and the trash empties in the background", async (box) => {
  const path = box.worktree("feature");
  await box.wt(["remove", "feature"]);
  await box.wt(["switch", "-c", "feature"]);
  const trash = join(box.repo, ".git/wt/trash");
  await eventually("the trash is empty", () => !exists(trash) || [...Deno.readDirSync(trash)].length === 0);
  assert.equal(read(join(path, "README.md")), "hello\n");
});

test("--foreground deletes the files before returning, without following links", async (box) => {
  const path = box.worktree("feature");
  write(join(box.home, "outside/keep.txt"), "keep");
  Deno.symlinkSync(join(box.home, "outside"), join(path, "link"));
  await box.wt(["remove", "-f", "--foreground", "feature"]);
  const trash = join(box.repo, ".git/wt/trash");
  assert.deepEqual(exists(trash) ? [...Deno.readDirSync(trash)] : [], []);
  assert.ok(!exists(path) && exists(join(box.home, "outside/keep.txt")));
});

test("trash left by an earlier run is swept", async (box) => {
  const leftover = join(box.repo, ".git/wt/trash/earlier-1");
  write(join(leftover, "file.txt"), "");
  Deno.utimeSync(leftover, 1, 1);
  box.worktree("feature");
  await box.wt(["remove", "feature"]);
  await eventually("the leftover is deleted", () => !exists(leftover));
});

test("a trash that cannot be written is an error, and the worktree stays", async (box) => {
  const path = box.worktree("feature");
  write(join(box.repo, ".git/wt/trash"), "a file in the way");
  await box.refuses(["remove", "feature", "--config-set", "undo.keep-days=0"], /wt\/trash/);
  assert.deepEqual([exists(join(path, "README.md")), registered(box)], [true, [box.repo, path]]);
});

test("a worktree on another file system is removed, and its files are deleted", async (box) => {
  const elsewhere = Deno.makeTempDirSync({ dir: OTHER_FILE_SYSTEM });
  try {
    box.git(["worktree", "add", "-q", "-b", "far", join(elsewhere, "far")]);
    await box.wt(["remove", "far"]);
    assert.deepEqual([exists(join(elsewhere, "far")), registered(box)], [false, [box.repo]]);
    await eventually("the files are deleted", () => [...Deno.readDirSync(elsewhere)].length === 0);
  } finally {
    Deno.removeSync(elsewhere, { recursive: true });
  }
}, { needs: [OTHER_FILE_SYSTEM] });

test("--reap ends the processes working under the worktree, and no others", async (box) => {
  const inside = box.start("sleep", ["20"], { cwd: box.worktree("feature") });
  const outside = box.start("sh", ["-c", 'trap "exit 7" USR1; for i in $(seq 400); do sleep 0.05; done'], {
    cwd: box.worktree("feature-two"),
  });
  try {
    await box.wt(["remove", "--reap", "feature"]);
  } finally {
    Deno.kill(outside.pid, "SIGUSR1");
  }
  assert.notEqual((await inside.result).code, 0);
  assert.equal((await outside.result).code, 7);
});
