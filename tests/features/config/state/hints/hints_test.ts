import assert from "node:assert/strict";
import { test } from "../../../../support/sandbox.ts";

test("hints are listed, and cleared by name or all at once", async (box) => {
  const command = ["config", "state", "hints"];
  for (const name of ["two", "one", "three"]) box.git(["config", `worktrunk.hints.${name}`, "1"]);
  await box.wt([...command, "clear", "three"]);
  await box.wt([...command, "clear", "never-shown"]);
  assert.equal((await box.wt(command)).stdout, "one\ntwo\n");
  await box.wt([...command, "clear"]);
  assert.deepEqual(await box.json(command), []);
});
