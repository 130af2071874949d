import assert from "node:assert/strict";
import { join } from "node:path";
import { fromFork, GH, gitHub, hosted } from "../../support/github.ts";
import { test, write } from "../../support/sandbox.ts";
import { listed, SCHEMA_2 } from "../../support/scenes.ts";

test("a branch's request is found, in every shape of JSON, and is kept for a while", async (box) => {
  hosted(box, "https://github.example.com/team/app.git", ["topic", "patch"]);
  box.worktree("renamed");
  box.git(["config", "branch.renamed.merge", "refs/pull/8/head"]);
  const [sha, url] = [box.sha("main"), "https://github.example.com/team/app/pull/7"];
  const checks = [{ name: "test", conclusion: "SUCCESS" }];
  const { calls } = gitHub(box, {
    "team/app": {
      pulls: [
        { number: 8, headRefName: "patch", ...fromFork("guest"), mergeable: "CONFLICTING", isDraft: true },
        { number: 7, headRefName: "topic", headRefOid: sha, reviewDecision: "APPROVED", checks },
      ],
      runs: [{ head_branch: "main", head_sha: sha, status: "in_progress" }],
    },
  });
  assert.deepEqual([(await listed(box))("topic").ci, calls], [undefined, []]);
  const row = await listed(box, ["--full"]);
  calls.length = 0;
  const host = "github.example.com";
  const repo = { url: `https://${host}/team/app`, provider: "github", host, owner: "team", name: "app" };
  assert.deepEqual(row("topic").ci, {
    status: "passed",
    source: "pr",
    number: 7,
    stale: false,
    url,
    review_state: "approved",
    repo_url: repo.url,
    repo,
  });
  assert.deepEqual([row("patch").ci.status, row("renamed").ci.status, row("renamed").ci.stale], [
    "no-ci",
    "conflicts",
    true,
  ]);
  assert.deepEqual(row("main").ci, { status: "running", source: "branch", stale: false });
  const second = await listed(box, ["--full", ...SCHEMA_2]);
  assert.deepEqual(second("topic").pr, { number: 7, url, review: "approved", mergeable: true, repo });
  const third = await listed(box, ["--full"], { env: { WORKTRUNK_COMPAT: "worktrunk" } });
  assert.deepEqual([third("topic").pr.mergeable, third("renamed").pr.mergeable], [null, false]);
  assert.deepEqual([third("topic").checks.status, third("renamed").checks.status], ["passed", null]);
  assert.match((await box.wt(["list", "--full"])).stdout, /#7 ✓ approved/);
  assert.equal(calls.length, 0);
  await box.wt(["config", "state", "ci-status", "clear", "--branch", "topic"]);
  assert.equal((await box.wt(["config", "state", "ci-status", "--branch", "topic"])).stdout, "passed\n");
  assert.equal(calls.length, 1);
}, GH);

test("the project's ci.command runs only when allowed", async (box) => {
  box.worktree("a;b");
  const command = `test {{ branch }} = main && echo passed || echo '{"status":"completed","conclusion":"failure"}'`;
  write(join(box.repo, ".config/wt.toml"), `ci.command = ${JSON.stringify(command)}`);
  const row = await listed(box, ["--full", "--yes"]);
  assert.deepEqual([row("main").ci.status, row("a;b").ci.status], ["passed", "failed"]);
  assert.equal((await listed(box, ["--full"]))("main").ci, undefined);
});

test("summaries are kept until the diff changes", async (box) => {
  const path = box.worktree("topic", { "a.txt": "one\n" });
  box.program(
    "model",
    `echo >>${box.root}/asked; echo "Adds $(grep -c '^+[a-z]'), call $(grep -c '' ${box.root}/asked)"`,
  );
  write(box.userConfig, 'list.full = true\nlist.summary = true\ncommit.generation.command = "model"');
  assert.equal((await listed(box))("topic").summary, "Adds 1, call 1");
  assert.match((await box.wt(["list"])).stdout, /Adds 1, call 1/);
  write(join(path, "a.txt"), "one\ntwo\n");
  assert.equal((await listed(box))("topic").summary, "Adds 2, call 2");
  write(join(path, "a.txt"), "three\n");
  box.program("model", "exit 3");
  assert.match((await box.wt(["list"])).stderr, /No summaries.*exit code 3/);
});
