import assert from "node:assert/strict";
import { AZ, Azure } from "../support/azure.ts";
import { freePort } from "../support/gitea.ts";
import { wtOnTerminal } from "../support/hooks.ts";
import { type Sandbox, test, write } from "../support/sandbox.ts";

const NEEDS = { needs: [AZ ?? "az in WT_TEST_AZ"] };

/** The API is a mock, and git is led to bare repositories in the sandbox. */
function hosted(box: Sandbox) {
  const azure = new Azure(box);
  const [origin, page] = [box.origin(), `${azure.site}/org/My%20Shop/_git/app`];
  box.git(["remote", "set-head", "origin", "main"]);
  box.git(["remote", "set-url", "origin", page]);
  box.git(["config", `url.${origin}.insteadOf`, page]);
  write(box.userConfig, 'forge.platform = "azure-devops"');
  box.env.WORKTRUNK_FORGE_TIMEOUT_MS = "60000";
  const sha = box.git(["commit-tree", "-p", "main", "-m", "Mend", "main^{tree}"]);
  box.git(["push", "-q", "origin", `${sha}:refs/heads/fix/door`]);
  const request = {
    pullRequestId: 7,
    status: "active",
    title: "Mend the door",
    repository: azure.repository(),
    sourceRefName: "refs/heads/fix/door",
    targetRefName: "refs/heads/main",
    lastMergeSourceCommit: { commitId: sha },
    mergeStatus: "succeeded",
    reviewers: [{ vote: 10 }],
  };
  azure.requests = [request];
  return { azure, page, sha, request };
}

function run(pipeline: number, sourceBranch: string, result: string, more = {}) {
  const state = result === "inProgress" ? { status: result } : { status: "completed", result };
  return { definition: { id: pipeline }, repository: { id: "app-id" }, sourceBranch, ...state, ...more };
}

async function listed(box: Sandbox) {
  await box.wt(["config", "state", "ci-status", "clear"]);
  const { stdout, stderr } = await box.wt(["list", "--full", "--format=json"]);
  const ci = Object.fromEntries(JSON.parse(stdout).map((row: { branch: string; ci: unknown }) => [row.branch, row.ci]));
  return { ci, stderr };
}

test("an Azure request is checked out, and its cell follows the latest run of each pipeline", async (box) => {
  const { azure, page, sha } = hosted(box);
  await using _ = azure;
  const { branch, path } = await box.json(["switch", "pr:7"]);
  assert.deepEqual([branch, box.sha("HEAD", path)], ["fix/door", sha]);
  assert.equal((await box.json(["switch", `${page}/pullrequest/7?_a=files`])).path, path);

  const merge = (pipeline: number, result: string, commit = sha) =>
    run(pipeline, "refs/pull/7/merge", result, {
      sourceVersion: "merged",
      parameters: JSON.stringify({ "system.pullRequest.sourceCommitId": commit }),
    });
  const onMain = (result: string, more = {}) =>
    run(1, "refs/heads/main", result, { sourceVersion: box.sha("main"), ...more });
  azure.builds = [
    onMain("failed", { reason: "schedule" }),
    onMain("failed", { repository: { id: "other-id" } }),
    onMain("succeeded", { url: `${azure.site}/org/shop-id/_apis/build/Builds/5` }),
    merge(1, "succeeded", "older"),
  ];
  const { ci } = await listed(box);
  assert.deepEqual([ci.main.status, ci.main.url], ["passed", `${azure.site}/org/shop-id/_build/results?buildId=5`]);
  assert.deepEqual([ci[branch].number, ci[branch].stale, ci[branch].review_state], [7, true, "approved"]);
  for (
    const [runs, shown] of [
      [[merge(2, "succeeded"), merge(1, "partiallySucceeded")], "failed"],
      [[merge(1, "inProgress")], "running"],
      [[merge(1, "succeeded")], "passed"],
      [Array(200).fill(merge(2, "succeeded")), "error"],
    ] as const
  ) {
    azure.builds.unshift(...runs);
    const { status, stale } = (await listed(box)).ci[branch];
    assert.deepEqual([status, stale], [shown, false]);
  }
}, NEEDS);

test("an Azure request from a fork is fetched from the fork, and git push updates it there", async (box) => {
  const { azure, sha, request } = hosted(box);
  await using _ = azure;
  const fork = `${box.root}/fork.git`;
  box.git(["init", "-q", "--bare", fork]);
  box.git(["push", "-q", fork, `${sha}:refs/heads/main`]);
  box.git(["config", `url.${fork}.insteadOf`, `${azure.site}/org/Ann's%20Lab/_git/app`]);
  const forkSource = { name: "refs/heads/main", repository: azure.repository("app", "Ann's Lab") };
  azure.requests = [{ ...request, sourceRefName: "refs/pull/7/source", forkSource, mergeStatus: "conflicts" }];
  const { branch, path } = await box.json(["switch", "pr:7"]);
  assert.deepEqual([branch, box.sha("HEAD", path)], ["Ann-s-Lab/main", sha]);
  const { ci } = await listed(box);
  assert.deepEqual([ci[branch].number, ci[branch].status, ci.main.number], [7, "conflicts", undefined]);
  const pushed = box.commit(path, { a: "a" });
  box.git(["push", "-q"], path);
  assert.equal(box.git(["ls-remote", "--heads", fork]), `${pushed}\trefs/heads/main`);
}, NEEDS);

test("the picker shows Azure's requests, and what people wrote", async (box) => {
  await using azure = hosted(box).azure;
  const author = { displayName: "Bob" };
  azure.threads = [{ comments: [{ author, content: "voted 10", commentType: "system" }] }, {
    comments: [{ author, content: "It squeaks", commentType: "text" }],
  }];
  // The tab of comments is one of Worktrunk's.
  box.env.WORKTRUNK_COMPAT = "worktrunk";
  await using terminal = await wtOnTerminal(box, ["switch", "--prs"]);
  await terminal.waitFor("#7 Mend the door");
  await terminal.type("Mend");
  await terminal.press("M-8");
  assert.doesNotMatch(await terminal.waitFor(/Bob[^]*It squeaks/), /voted/);
}, { needs: [...NEEDS.needs, "tmux"] });

test("each failure on Azure is told by its cause", async (box) => {
  const { azure, request } = hosted(box);
  await using _ = azure;
  assert.match((await box.tryWt(["doctor"])).stdout, /az is signed in/);
  await box.refuses(["switch", "pr:401"], /has no pull request/);
  azure.requests.push({ ...request, pullRequestId: 8, repository: azure.repository("other") });
  await box.refuses(["switch", "pr:8"], /belongs to My Shop\/other/);

  await box.wt(["switch", "pr:7"]);
  azure.broken = { path: /builds/, status: 403, message: "No access to pipelines" };
  const { ci, stderr } = await listed(box);
  assert.deepEqual([ci.main.status, ci["fix/door"].status, ci["fix/door"].number], ["error", "error", 7]);
  assert.match(stderr, /No access to pipelines/);

  await box.refuses(["switch", "pr:7"], /refuses az's credentials/, { env: { AZURE_DEVOPS_EXT_PAT: "wrong" } });
  const bare = { AZURE_EXTENSION_DIR: box.bin, AZURE_EXTENSION_SYS_DIR: box.bin };
  await box.refuses(["switch", "pr:7"], /lacks its azure-devops extension/, { env: bare });
  box.git(["remote", "set-url", "origin", `http://127.0.0.1:${freePort()}/org/shop/_git/app`]);
  await box.refuses(["switch", "pr:7"], /cannot reach.*Connection refused/);
  delete box.env.AZURE_DEVOPS_EXT_PAT;
  await box.refuses(["switch", "pr:7"], /az is not signed in/);
}, NEEDS);
