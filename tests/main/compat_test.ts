import assert from "node:assert/strict";
import { DIFFERENCES } from "../../lib/config/compat.ts";
import { COMPAT } from "../support/hooks.ts";
import { PROJECT, test } from "../support/sandbox.ts";

test("every row in the table of differences is followed somewhere", async (box) => {
  const { stdout } = await box.run("grep", ["-rhoE", 'follows\\("[a-z-]+', "lib"], { cwd: PROJECT });
  const followed = new Set(stdout.trim().split("\n").map((line) => line.split('"')[1]));
  assert.deepEqual([...followed].sort(), Object.keys(DIFFERENCES).sort());
});

test("a group of commands by itself is a misuse, and under compat a request for help", async (box) => {
  await box.refuses(["step"], /squash/, { code: 2 });
  assert.match((await box.wt(["step"], { env: COMPAT })).stdout, /squash/);
});
