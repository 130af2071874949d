import assert from "node:assert/strict";
import { test } from "../../../../support/sandbox.ts";

const state = (...args: string[]) => ["config", "state", ...args];

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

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

test("outside a repository, setting and clearing a marker do nothing and say nothing", async (box) => {
  for (const args of [["set", "busy"], ["clear"], ["clear", "--all"]]) {
    assert.deepEqual(await box.tryWt(state("marker", ...args), { cwd: box.home }), { code: 0, stdout: "", stderr: "" });
  }
  await box.refuses(state("marker"), /not in a git repository/, { cwd: box.home });
});

test("a marker has its time, and under compat needs no branch to exist", async (box) => {
  assert.deepEqual(await box.json(state("marker")), { branch: "main", marker: null, set_at: null });
  assert.equal(await box.json(state("marker"), COMPAT), null);
  await box.refuses(state("marker", "set", "x", "--branch", "later"), /later/);
  await box.wt(state("marker", "set", "x", "--branch", "later"), COMPAT);
  const stored = JSON.parse(box.git(["config", "worktrunk.state.later.marker"]));
  assert.deepEqual(await box.json(state("marker", "--branch", "later")), { branch: "later", ...stored });
});

test("at the root of a bare repository the marker is that of its HEAD", async (box) => {
  const cwd = box.origin();
  await box.wt(state("marker", "set", "x"), { cwd });
  assert.match(box.git(["config", "worktrunk.state.main.marker"], cwd), /"x"/);
});
