import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, test, write } from "../../../support/sandbox.ts";
import { pauseRebase, subjects, tip } from "../../../support/scenes.ts";

test("squash, rebase and push land a branch, and say when there is nothing to do", async (box) => {
  const cwd = box.worktree("feature", { "a.txt": "a\n" });
  box.commit(cwd, { "b.txt": "b\n" });
  box.commit(box.repo, { "m.txt": "m\n" }, "Meanwhile");
  assert.ok((await box.json(["step", "squash", "-b", "feature", "-m", "Both"])).squashed);
  assert.match((await box.wt(["step", "squash"], { cwd })).stderr, /Nothing to squash/);
  await box.refuses(["step", "push", "--no-ff"], /wt step rebase main/, { cwd });
  write(join(cwd, "a.txt"), "edited\n");
  box.git(["add", "a.txt"], cwd);
  assert.ok((await box.json(["step", "rebase"], { cwd })).rebased);
  assert.equal(box.git(["status", "--porcelain"], cwd), "M  a.txt");
  assert.ok(!(await box.json(["step", "rebase"], { cwd })).rebased);
  assert.equal((await box.json(["step", "push"], { cwd })).commit, tip(box, "feature"));
  assert.deepEqual(subjects(box), ["Both", "Meanwhile", "Start"]);
  assert.deepEqual([read(join(box.repo, "a.txt")), read(join(cwd, "a.txt"))], ["a\n", "edited\n"]);
});

test("push --no-ff makes one merge commit, and a paused rebase is refused", async (box) => {
  const cwd = box.worktree("feature", { "a.txt": "a\n" });
  await box.wt(["step", "push", "--no-ff"], { cwd });
  assert.ok(!(await box.json(["step", "push", "--no-ff"], { cwd })).pushed);
  assert.equal(box.sha("main^2"), tip(box, "feature"));
  pauseRebase(box, cwd);
  await box.refuses(["step", "commit"], /paused/, { cwd });
});

test("commit works detached and unborn, and runs its hooks", async (box) => {
  const mark = join(box.root, "after");
  write(
    box.userConfig,
    `pre-commit = "touch formatted"\npost-commit = "echo {{ commit }} >${mark}"\n` +
      'commit.generation.command = "echo Generated"\n',
  );
  await box.refuses(["step", "commit"], /nothing to commit/);
  box.git(["switch", "-q", "--detach"]);
  write(join(box.repo, "a.txt"), "a\n");
  const { branch, commit } = await box.json(["step", "commit"]);
  assert.deepEqual([branch, box.git(["ls-files"])], [null, "README.md\na.txt\nformatted"]);
  await eventually("post-commit sees the commit", () => exists(mark) && read(mark).trim() === commit);
  box.git(["switch", "-q", "--orphan", "fresh"]);
  write(join(box.repo, "first.txt"), "1\n");
  await box.wt(["step", "commit", "--no-hooks"]);
  assert.deepEqual([subjects(box, "fresh"), box.git(["ls-files"])], [["Generated"], "first.txt"]);
});

test("eval prints a template unquoted, and its variables on request", async (box) => {
  const cwd = box.worktree("it's");
  assert.equal((await box.wt(["step", "eval", "{{ branch }}"], { cwd })).stdout, "it's\n");
  const { result, variables } = await box.json(["step", "eval", "{{ repo }}", "--dry-run"]);
  assert.deepEqual([result, variables.branch], ["repo", "main"]);
  await box.refuses(["step", "eval", "{{ brnch }}"], /Did you mean branch/);
});
