import assert from "node:assert/strict";
import { test } from "../../../../support/sandbox.ts";

const state = (...args: string[]) => ["config", "state", ...args];

test("a marker replaces older ones, also from 16 processes at once", async (box) => {
  const cwd = box.worktree("topic");
  box.git(["config", "extensions.worktreeConfig", "true"]);
  box.git(["config", "worktrunk.status.topic", "older"]);
  box.git(["config", "--worktree", "worktrunk.status", "own"], cwd);
  assert.match((await box.wt(["list"])).stdout, /own/);
  assert.equal((await box.json(["config", "show"])).older_markers.length, 2);
  await Promise.all(Array.from({ length: 16 }, (_, n) => box.wt(state("marker", "set", `m${n}`), { cwd })));
  assert.match((await box.wt(state("marker", "--branch", "topic"))).stdout, /^m\d+\n$/);
  assert.doesNotMatch(box.git(["config", "--list"], cwd), /worktrunk\.status/);
  await box.wt(state("marker", "clear", "--all"));
  assert.deepEqual(await box.json(state("marker", "list")), []);
});
