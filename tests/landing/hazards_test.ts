// The steps of a merge, run alone, are as careful as the whole.
import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, test, write } from "../support/sandbox.ts";
import { conflicting, gitHook, publish, snapshot, subjects, tip } from "../support/scenes.ts";

test("a hidden edit in the source survives a rebase that changes the same file", async (box) => {
  const flags = ["skip-worktree", "assume-unchanged"];
  for (const flag of flags) {
    const cwd = box.worktree(flag, { [flag]: "work\n" });
    box.git(["update-index", `--${flag}`, "README.md"], cwd);
    write(join(cwd, "README.md"), "hidden\n");
  }
  box.commit(box.repo, { "README.md": "newer\n" });
  await Promise.all(flags.map(async (flag) => {
    const cwd = box.pathOf(flag);
    for (const args of [["step", "rebase"], ["merge"]]) {
      await box.refuses(args, /README\.md/, { cwd });
      assert.equal(read(join(cwd, "README.md")), "hidden\n", `${args} with ${flag}`);
    }
  }));
});

test("an ignored file in the source survives a rebase onto a target that tracks its name", async (box) => {
  const cwd = box.worktree("feature", { ".gitignore": "local.env\n" });
  write(join(cwd, "local.env"), "mine\n");
  box.commit(box.repo, { "local.env": "theirs\n" });
  for (const args of [["step", "rebase"], ["merge"]]) {
    await box.refuses(args, /local\.env/, { cwd });
    assert.equal(read(join(cwd, "local.env")), "mine\n");
  }
});

test("step squash restores a rejected squash, and leaves out what is published", async (box) => {
  box.origin();
  const published = publish(box, { "theirs.txt": "theirs\n" });
  const cwd = box.worktree("feature");
  box.git(["merge", "-q", "--ff-only", published], cwd);
  for (const name of ["a", "b"]) box.commit(cwd, { [name]: name });
  const before = snapshot(box, cwd);
  gitHook(box, "pre-commit", "echo rejected >&2; exit 1");
  await box.refuses(["step", "squash", "-m", "Mine"], /rejected/, { cwd });
  assert.deepEqual(snapshot(box, cwd), before);
  gitHook(box, "pre-commit", "true");
  await box.wt(["step", "squash", "-m", "Mine"], { cwd });
  assert.deepEqual(subjects(box, "feature"), ["Mine", "Published", "Start"]);
});

test("every step refuses a worktree with conflicts", async (box) => {
  const cwd = conflicting(box, "feature");
  box.tryGit(["merge", "main"], cwd);
  const before = snapshot(box, cwd);
  await Promise.all(
    ["commit", "squash", "rebase", "push"].map((step) => box.refuses(["step", step], /paused|conflict/, { cwd })),
  );
  assert.deepEqual(snapshot(box, cwd), before);
});

test("step push spares the target's work, and is not misled by a tag or by submodule.recurse", async (box) => {
  const cwd = box.worktree("feature", { "README.md": "feature\n" });
  box.git(["tag", "feature", "main"]);
  box.git(["config", "submodule.recurse", "true"]);
  box.git(["update-index", "--assume-unchanged", "README.md"]);
  write(join(box.repo, "README.md"), "hidden\n");
  await box.refuses(["step", "push"], /README\.md/, { cwd });
  assert.equal(read(join(box.repo, "README.md")), "hidden\n");
  box.git(["update-index", "--no-assume-unchanged", "README.md"]);
  box.git(["restore", "README.md"]);
  write(join(box.repo, "staged.txt"), "staged\n");
  box.git(["add", "staged.txt"]);
  await box.wt(["step", "push"], { cwd });
  assert.deepEqual([tip(box, "main"), box.git(["status", "--porcelain"])], [tip(box, "feature"), "A  staged.txt"]);
});

test("merge under a git alias commits in its own worktree, and clears the branch's config", (box) => {
  const cwd = box.worktree("feature", { "a.txt": "a\n" });
  box.git(["config", "branch.feature.description", "text"]);
  write(join(cwd, "b.txt"), "b\n");
  write(join(box.repo, "README.md"), "mine\n");
  box.git(["-c", "alias.land=!wt merge", "land"], cwd);
  assert.deepEqual([box.git(["status", "--porcelain"]), read(join(box.repo, "b.txt"))], [" M README.md", "b\n"]);
  assert.ok(!exists(cwd) && !read(join(box.repo, ".git/config")).includes("feature"));
});
