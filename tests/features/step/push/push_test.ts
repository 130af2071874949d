import assert from "node:assert/strict";
import { test } from "../../../support/sandbox.ts";
import { pauseRebase, tip } from "../../../support/scenes.ts";

test("push --no-ff makes one merge commit, and a paused rebase is refused", async (box) => {
  const cwd = box.worktree("feature", { "a.txt": "a\n" });
  await box.wt(["step", "push", "--no-ff"], { cwd });
  assert.ok(!(await box.json(["step", "push", "--no-ff"], { cwd })).pushed);
  assert.equal(box.sha("main^2"), tip(box, "feature"));
  pauseRebase(box, cwd);
  await box.refuses(["step", "commit"], /paused/, { cwd });
});
