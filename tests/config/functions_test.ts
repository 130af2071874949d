import assert from "node:assert/strict";
import { join } from "node:path";
import { test, write } from "../support/sandbox.ts";

test("tojson, dirname and the expected path of a branch", async (box) => {
  write(box.userConfig, 'worktree-path = "../trees/{{ branch | sanitize }}"');
  await box.wt(["config", "state", "vars", "set", 'c={"b":1,"a":[1,"x<"]}']);
  const template =
    "{{ vars.c | tojson }}|{{ 'a' | dirname }}|{{ expected_worktree_path_of_branch('x/y') }}|{{ branch }}";
  const { stdout } = await box.wt(["step", "eval", template]);
  assert.equal(stdout, `{"a": [1, "x\\u003c"], "b": 1}||${join(box.root, "trees/x-y")}|main\n`);
});

test("a list in a prompt prints in brackets", async (box) => {
  write(box.userConfig, 'commit.generation.squash-template = "{{ commit_details }} {{ recent_commits }}"');
  const cwd = box.worktree("a", { x: "" });
  box.commit(cwd, { y: "" });
  assert.equal((await box.wt(["step", "squash", "--show-prompt"], { cwd })).stdout, "[Change x, Change y] ['Start']\n");
});

test("retired keys, `[ci] platform` and a variable with two underscores are understood", async (box) => {
  write(box.userConfig, 'ci.platform = "gitlab"\nlist.task-timeout-ms = 1\nswitch.picker.timeout-ms = 2');
  box.git(["branch", "spare"]);
  const { stdout, stderr } = await box.wt(["list", "--format=json"], { env: { WORKTRUNK__LIST__BRANCHES: "true" } });
  assert.deepEqual([JSON.parse(stdout).length, stderr], [2, ""]);
});
