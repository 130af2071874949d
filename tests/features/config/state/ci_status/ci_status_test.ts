import assert from "node:assert/strict";
import { test } from "../../../../support/sandbox.ts";

// The answers of a forge are tested with `wt list --full`, which shares the lookup.
test("ci-status knows no CI without a remote, and only branches that exist", async (box) => {
  const command = ["config", "state", "ci-status"];
  assert.deepEqual(await box.json(command), { branch: "main", status: "no-ci" });
  await box.refuses([...command, "clear", "--branch", "nowhere"], /nowhere/);
});
