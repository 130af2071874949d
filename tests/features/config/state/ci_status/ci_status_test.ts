import assert from "node:assert/strict";
import { GH, gitHub, hosted } from "../../../../support/github.ts";
import { test } from "../../../../support/sandbox.ts";

// The answers of a forge are tested with `wt list --full`, which shares the lookup.
const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

test("ci-status knows no CI without a remote, and only branches that exist", async (box) => {
  const command = ["config", "state", "ci-status"];
  assert.deepEqual(await box.json(command), { branch: "main", status: "no-ci" });
  await box.refuses([...command, "clear", "--branch", "nowhere"], /nowhere/);
});

test("under compat no CI is null, and a branch that does not exist can be cleared but not asked about", async (box) => {
  const command = ["config", "state", "ci-status"];
  assert.equal(await box.json(command, COMPAT), null);
  await box.wt([...command, "clear", "--branch", "nowhere"], COMPAT);
  await box.refuses([...command, "get", "--branch", "nowhere"], /nowhere/, COMPAT);
});

test("a remote's branch can be asked about", async (box) => {
  box.origin();
  box.git(["push", "-q", "origin", "main:theirs"]);
  assert.equal((await box.wt(["config", "state", "ci-status", "--branch", "origin/theirs"])).stdout, "no-ci\n");
});

test("a request's status names its repository, and shows in the cache", async (box) => {
  hosted(box, "https://github.example.com/team/app.git", ["topic"]);
  const [cwd, checks] = [box.pathOf("topic"), [{ name: "test", conclusion: "SUCCESS" }]];
  gitHub(box, { "team/app": { pulls: [{ number: 7, headRefName: "topic", headRefOid: box.sha("topic"), checks }] } });
  const { status, repo_url } = await box.json(["config", "state", "ci-status"], { cwd });
  assert.deepEqual([status, repo_url], ["passed", "https://github.example.com/team/app"]);
  const cache = await box.json(["config", "state", "cache"], COMPAT);
  const statuses = cache.ci_status.map((entry: Record<string, string>) => [entry.branch, entry.status]);
  assert.deepEqual([statuses, cache.max_pr_number], [[["topic", "passed"]], 7]);
}, GH);
