import assert from "node:assert/strict";
import { join } from "node:path";
import { read, test, write } from "../../../support/sandbox.ts";
import { subjects, tip } from "../../../support/scenes.ts";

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
