import assert from "node:assert/strict";
import { test } from "../../../../support/sandbox.ts";

const COMMAND = ["config", "state", "default-branch"];

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

test("the default branch can be chosen among those that exist, and detected again", async (box) => {
  box.git(["branch", "next"]);
  await box.refuses([...COMMAND, "set", "nowhere"], /nowhere/);
  await box.wt([...COMMAND, "set", "next"]);
  assert.deepEqual(await box.json(COMMAND), { default_branch: "next" });
  await box.wt([...COMMAND, "clear"]);
  assert.equal((await box.wt(COMMAND)).stdout, "main\n");
});

test("under compat a branch that does not exist yet can be chosen", async (box) => {
  assert.match((await box.wt([...COMMAND, "set", "later"], COMPAT)).stderr, /no branch named later/);
  assert.equal((await box.wt(COMMAND)).stdout, "later\n");
});

test("a new default branch on the remote is pointed out until the user has chosen", async (box) => {
  box.origin();
  box.git(["remote", "set-head", "origin", "main"]);
  await box.wt(["list"]);
  box.git(["push", "-q", "origin", "main:next"]);
  box.git(["remote", "set-head", "origin", "next"]);
  const { stderr } = await box.wt(["switch", "-c", "one"]);
  assert.equal(stderr.match(/of origin is next, but wt uses main/g)?.length, 1);
  await box.wt([...COMMAND, "set", "main"]);
  assert.doesNotMatch((await box.wt(["switch", "-c", "two"])).stderr, /next/);
  await box.wt([...COMMAND, "clear"]);
  assert.equal((await box.wt(COMMAND)).stdout, "next\n");
});
