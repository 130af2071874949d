import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, type Sandbox, test, write } from "../../support/sandbox.ts";
import { listed, SCHEMA_2 } from "../../support/scenes.ts";

function hosted(box: Sandbox, host: string) {
  box.origin();
  box.git(["remote", "set-head", "origin", "main"]);
  box.git(["remote", "set-url", "origin", `https://${host}/team/app.git`]);
}

/** A tool that notes its calls, and answers from the file named after its first word and its page. */
function scripted(box: Sandbox, tool: string, answers: Record<string, unknown>) {
  for (const [name, answer] of Object.entries(answers)) write(join(box.root, name), JSON.stringify(answer));
  box.program(tool, `cd ${box.root}; echo "$*" >>calls; cat "$1\${10}"`);
  return () => exists(join(box.root, "calls")) ? read(join(box.root, "calls")).trim().split("\n").length : 0;
}

test("GitHub is asked once for all branches, and forks are told apart", async (box) => {
  hosted(box, "github.example.com");
  for (const branch of ["topic", "patch", "renamed"]) box.worktree(branch);
  box.git(["config", "branch.renamed.merge", "refs/pull/8/head"]);
  const [headSha, url] = [box.sha("main"), "https://github.example.com/team/app/pull/7"];
  const check = (conclusion: string, startedAt: string) => ({ name: "test", conclusion, startedAt });
  const calls = scripted(box, "gh", {
    pr: [{ number: 8, headRefName: "patch", isCrossRepository: true, mergeable: "CONFLICTING", isDraft: true }, {
      number: 7,
      url,
      headRefName: "topic",
      headRefOid: headSha,
      mergeable: "MERGEABLE",
      reviewDecision: "APPROVED",
      statusCheckRollup: [check("FAILURE", "2024-01-01"), check("SUCCESS", "2024-01-02"), { state: "SUCCESS" }],
    }],
    run: [
      { headBranch: "main", headSha: "f", event: "pull_request", conclusion: "failure" },
      { headBranch: "main", headSha, event: "push", status: "in_progress", conclusion: "" },
    ],
  });
  assert.deepEqual([(await listed(box))("topic").ci, calls()], [undefined, 0]);
  const row = await listed(box, ["--full"]);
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
  assert.deepEqual([row("patch").ci, row("renamed").ci.status, row("renamed").ci.stale], [
    undefined,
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
  assert.equal(calls(), 2);
  await box.wt(["config", "state", "ci-status", "clear", "--branch", "topic"]);
  assert.equal((await box.wt(["config", "state", "ci-status", "--branch", "topic"])).stdout, "passed\n");
  assert.equal(calls(), 4);
});

test("a signed-out, garbled or slow tool is one message", async (box) => {
  hosted(box, "github.example.com");
  box.worktree("topic");
  for (
    const [script, message] of [["exit 4", /not signed in/], ["echo [1]", /cannot read/], [
      "sleep 60",
      /in time/,
    ]] as const
  ) {
    box.program("gh", script);
    const env = { WORKTRUNK_FORGE_TIMEOUT_MS: script.startsWith("sleep") ? "200" : "" };
    const { stderr } = await box.wt(["list", "--full"], { env });
    assert.match(stderr, message);
    assert.equal(stderr.match(/No CI status/g)?.length, 1);
  }
});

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
