import assert from "node:assert/strict";
import { exists, test, write } from "../../../support/sandbox.ts";

const state = (...args: string[]) => ["config", "state", ...args];

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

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

test("get names the remote's default branch, and under compat the newest marker first", async (box) => {
  box.origin();
  box.git(["remote", "set-head", "origin", "main"]);
  box.git(["config", "worktrunk.state.a.marker", '{"marker":"old","set_at":1}']);
  box.git(["config", "worktrunk.state.b.marker", '{"marker":"new","set_at":2}']);
  const [ours, theirs] = [await box.json(state("get")), await box.json(state("get"), COMPAT)];
  assert.deepEqual([ours.remote_head_branch, ours.cache, ours.hook_output], ["main", [], []]);
  assert.deepEqual(theirs.markers, [{ branch: "b", marker: "new", set_at: 2 }, {
    branch: "a",
    marker: "old",
    set_at: 1,
  }]);
  assert.match((await box.wt(state("get", "--format=table"))).stdout, /a: old/);
});

test("under compat clear takes its answer from a pipe, and empties Worktrunk's trash alone", async (box) => {
  const [theirs, ours] = ["repo.topic-1700000000", "12345678"].map((name) => `${box.repo}/.git/wt/trash/${name}/file`);
  for (const file of [theirs, ours]) write(file, "x");
  for (const input of [undefined, "n\n"]) await box.wt(state("clear"), { ...COMPAT, input });
  assert.equal((await box.json(state())).trash.length, 2);
  await box.wt(state("clear"), { ...COMPAT, input: "y\n" });
  assert.deepEqual([exists(theirs), exists(ours)], [false, true]);
});

test("under compat a broken config does not stop a change of state", async (box) => {
  write(box.userConfig, "list = [");
  await box.refuses(state("vars", "set", "a=1"), /config\.toml:1/);
  assert.match((await box.wt(state("vars", "set", "a=1"), COMPAT)).stderr, /config\.toml:1/);
  assert.equal(box.git(["config", "worktrunk.state.main.vars.a"]), "1");
});
