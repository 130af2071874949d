import assert from "node:assert/strict";
import { test } from "../../../support/sandbox.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

test("eval prints a template unquoted, and its variables on request", async (box) => {
  const cwd = box.worktree("it's");
  assert.equal((await box.wt(["step", "eval", "{{ branch }}"], { cwd })).stdout, "it's\n");
  const { result, variables } = await box.json(["step", "eval", "{{ repo }}", "--dry-run"]);
  assert.deepEqual([result, variables.branch], ["repo", "main"]);
  await box.refuses(["step", "eval", "{{ brnch }}"], /Did you mean branch/);
});

test("eval names itself in JSON, and -v lists the variables on stderr", async (box) => {
  assert.deepEqual(await box.json(["step", "eval", "{{ repo }}"]), {
    name: "eval",
    template: "{{ repo }}",
    result: "repo",
  });
  const { stdout, stderr } = await box.wt(["step", "eval", "-v", "{{ repo }}"]);
  assert.equal(stdout, "repo\n");
  assert.match(stderr, /\bbranch = main$/m);
});

test("under compat a bare repository's folder has the default branch", async (box) => {
  const cwd = `${box.root}/bare.git`;
  box.git(["clone", "-q", "--bare", ".", cwd]);
  assert.equal((await box.wt(["step", "eval", "{{ branch }} {{ cwd }}"], { ...COMPAT, cwd })).stdout, `main ${cwd}\n`);
});
