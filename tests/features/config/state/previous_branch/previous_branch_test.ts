import assert from "node:assert/strict";
import { test } from "../../../../support/sandbox.ts";

test("the previous branch that is set by hand is where - goes", async (box) => {
  const command = ["config", "state", "previous-branch"];
  const topic = box.worktree("topic");
  await box.wt(["switch", "main"], { cwd: box.worktree("other") });
  assert.equal((await box.wt(command)).stdout, "other\n");
  await box.wt([...command, "set", "topic"]);
  assert.equal((await box.json(["switch", "-"])).path, topic);
  await box.wt([...command, "clear"]);
  assert.deepEqual(await box.json(command), { previous_branch: null });
});
