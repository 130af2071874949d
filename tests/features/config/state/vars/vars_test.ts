import assert from "node:assert/strict";
import { test } from "../../../../support/sandbox.ts";

const state = (...args: string[]) => ["config", "state", ...args];

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

test("variables are checked before any is stored, and fold case", async (box) => {
  await box.refuses(state("vars", "set", "ok=1", "a_b=2"), /cannot store/, { code: 2 });
  await box.wt(state("vars", "set", "Port=a=b", "marker=x"));
  await box.wt(state("marker", "clear", "--all"));
  assert.deepEqual(await box.json(state("vars")), { port: "a=b", marker: "x" });
  assert.equal((await box.wt(state("vars", "get", "PORT"))).stdout, "a=b\n");
  await box.wt(state("vars", "clear", "--all"));
  assert.doesNotMatch(box.git(["config", "--list"]), /vars/);
});

test("under compat a bad or missing name is exit code 1", async (box) => {
  await box.refuses(state("vars", "set", "a_b=2"), /cannot store/, COMPAT);
  await box.refuses(state("vars", "clear"), /--all/, COMPAT);
  await box.refuses(state("vars", "clear"), /--all/, { code: 2 });
});
