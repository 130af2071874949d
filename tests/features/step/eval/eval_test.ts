import assert from "node:assert/strict";
import { test } from "../../../support/sandbox.ts";

test("eval prints a template unquoted, and its variables on request", async (box) => {
  const cwd = box.worktree("it's");
  assert.equal((await box.wt(["step", "eval", "{{ branch }}"], { cwd })).stdout, "it's\n");
  const { result, variables } = await box.json(["step", "eval", "{{ repo }}", "--dry-run"]);
  assert.deepEqual([result, variables.branch], ["repo", "main"]);
  await box.refuses(["step", "eval", "{{ brnch }}"], /Did you mean branch/);
});
