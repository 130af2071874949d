import assert from "node:assert/strict";
import { test } from "../../../../support/sandbox.ts";

const COMMAND = ["config", "state", "default-branch"];

test("the default branch can be chosen among those that exist, and detected again", async (box) => {
  box.git(["branch", "next"]);
  await box.refuses([...COMMAND, "set", "nowhere"], /nowhere/);
  await box.wt([...COMMAND, "set", "next"]);
  assert.deepEqual(await box.json(COMMAND), { default_branch: "next" });
  await box.wt([...COMMAND, "clear"]);
  assert.equal((await box.wt(COMMAND)).stdout, "main\n");
});
