import assert from "node:assert/strict";
import { exists, test, write } from "../../../support/sandbox.ts";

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

test("variables are checked before any is stored, and fold case", async (box) => {
  await box.refuses(state("vars", "set", "ok=1", "a_b=2"), /cannot store/, { code: 2 });
  await box.wt(state("vars", "set", "Port=a=b", "marker=x"));
  await box.wt(state("marker", "clear", "--all"));
  assert.deepEqual(await box.json(state("vars")), { port: "a=b", marker: "x" });
  assert.equal((await box.wt(state("vars", "get", "PORT"))).stdout, "a=b\n");
  await box.wt(state("vars", "clear", "--all"));
  assert.doesNotMatch(box.git(["config", "--list"]), /vars/);
});

test("clearing asks, and keeps what may be someone's work", async (box) => {
  box.git(["branch", "next"]);
  const file = (folder: string) => `${box.repo}/.git/wt/${folder}/ci.json`;
  const folders = ["undo", "reviews", "trash", "cache", "logs"];
  for (const folder of folders) write(file(folder), "x");
  await box.wt(state("default-branch", "set", "next"));
  await box.refuses(state("clear"), /--yes/);
  assert.equal((await box.json(state())).default_branch, "next");
  assert.equal((await box.wt(state("logs"))).stdout, `${file("logs")}\n`);
  await box.wt(state("clear", "--yes"));
  assert.deepEqual(folders.filter((folder) => exists(file(folder))), ["undo", "reviews", "trash"]);
  assert.equal((await box.wt(state("default-branch"))).stdout, "main\n");
});
