import assert from "node:assert/strict";
import { test } from "../../../../support/sandbox.ts";

// The answers of a forge are tested with `wt list --full`, which shares the lookup.
const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

test("ci-status knows no CI without a remote, and only branches that exist", async (box) => {
  const command = ["config", "state", "ci-status"];
  assert.deepEqual(await box.json(command), { branch: "main", status: "no-ci" });
  await box.refuses([...command, "clear", "--branch", "nowhere"], /nowhere/);
});

test("under compat no CI is null, and a branch that does not exist can be cleared but not asked about", async (box) => {
  const command = ["config", "state", "ci-status"];
  assert.equal(await box.json(command, COMPAT), null);
  await box.wt([...command, "clear", "--branch", "nowhere"], COMPAT);
  await box.refuses([...command, "get", "--branch", "nowhere"], /nowhere/, COMPAT);
});

test("a remote's branch can be asked about", async (box) => {
  box.origin();
  box.git(["push", "-q", "origin", "main:theirs"]);
  assert.equal((await box.wt(["config", "state", "ci-status", "--branch", "origin/theirs"])).stdout, "no-ci\n");
});
