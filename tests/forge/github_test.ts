import assert from "node:assert/strict";
import { join } from "node:path";
import { checksum } from "../../lib/system/checked_file.ts";
import { fromFork, GH, gitHub, graphqlError, hosted } from "../support/github.ts";
import { findProgram, quote, type Sandbox, test, write } from "../support/sandbox.ts";
import { listed } from "../support/scenes.ts";

const APP = "https://github.example/team/app.git";
const PASSED = [{ name: "test", conclusion: "SUCCESS" }];

function pull(box: Sandbox, number: number, headRefName: string, more = {}) {
  return { number, headRefName, headRefOid: box.sha("main"), checks: PASSED, ...more };
}

/** Each branch's status, and the messages. The cache is emptied first. */
async function statuses(box: Sandbox, env = {}) {
  await Deno.remove(join(box.repo, ".git/wt/cache/ci.json")).catch(() => {});
  const { stdout, stderr } = await box.wt(["list", "--full", "--format=json"], { env });
  const rows: { branch: string; ci?: { status: string } }[] = JSON.parse(stdout);
  return { of: Object.fromEntries(rows.map(({ branch, ci }) => [branch, ci?.status])), stderr };
}

/** With no shells to examine. */
async function doctor(box: Sandbox, env = {}) {
  Deno.symlinkSync(findProgram("git") ?? "", join(box.bin, "git"));
  return (await box.tryWt(["doctor"], { env: { PATH: box.bin, ...env } })).stdout;
}

test("in a fork's clone, wt asks the repository that gh chooses, and the doctor names it", async (box) => {
  hosted(box, "https://github.example/me/app.git", ["topic"]);
  box.git(["remote", "add", "upstream", APP]);
  const mine = pull(box, 7, "topic", fromFork("me"));
  gitHub(box, {
    "team/app": { pulls: [pull(box, 9, "topic"), pull(box, 8, "topic", fromFork("other")), mine] },
    "me/app": { pulls: [pull(box, 1, "topic")] },
    "third/app": { pulls: [{ ...mine, number: 3 }] },
  });
  const asked = async (name: string, number: number, env = {}) => {
    const { ci } = (await listed(box, ["--full"], { env }))("topic");
    assert.deepEqual([ci.repo_url, ci.number], [`https://github.example/${name}`, number]);
    const view = await box.run(join(box.bin, "gh"), ["pr", "view", `${number}`, "--json", "url"], {
      env: { GH_HOST: "github.example", ...env },
    });
    assert.equal(JSON.parse(view.stdout).url, ci.url);
  };
  await asked("team/app", 7);
  assert.match(await doctor(box), /github.example\/team\/app \(github\)\s+gh is signed in/);
  box.git(["config", "remote.origin.gh-resolved", "base"]);
  await asked("me/app", 1);
  box.git(["config", "remote.origin.gh-resolved", "third/app"]);
  await asked("third/app", 3);
  await asked("team/app", 7, { GH_REPO: "team/app" });
}, GH);

test("the API's host is found behind an SSH alias, with its port, and on ghe.com", async (box) => {
  hosted(box, APP, ["topic"]);
  const mock = gitHub(box, { "team/app": { pulls: [pull(box, 7, "topic")] } });
  // ssh does not find its configuration by HOME.
  write(join(box.home, "ssh"), "Host work\nHostName github.example\nHost github.com-work\nHostName ssh.github.com\n");
  box.program("ssh", `exec ${quote(findProgram("ssh") ?? "")} -F ~/ssh "$@"`);
  write(join(box.home, ".config/gh/hosts.yml"), "code.example:\n  user: me\n  oauth_token: made-up\n");
  const hosts = {
    "work:team/app": "github.example",
    "git@github.com-work:team/app.git": "api.github.com",
    "ssh://git@github.example:2222/team/app.git": "github.example",
    "https://github.example:8443/team/app.git": "github.example:8443",
    "https://acme.ghe.com/team/app.git": "api.acme.ghe.com",
    "https://code.example/team/app.git": "code.example",
  };
  for (const [url, host] of Object.entries(hosts)) {
    box.git(["remote", "set-url", "origin", url]);
    mock.calls.length = 0;
    const row = await listed(box, ["--full"]);
    assert.deepEqual([row("topic").ci?.status, row("main").ci?.status, mock.hosts()], ["passed", "no-ci", [host]], url);
    assert.equal(row("topic").repo_url, `https://${host.replace("api.", "")}/team/app`);
  }
}, { needs: [...GH.needs, "ssh"] });

test("the calls follow the pushed branches, not the open requests, and one that fails spares the rest", async (box) => {
  const branches = Array.from({ length: 10 }, (_, index) => `topic-${index * 50}`);
  hosted(box, APP, branches);
  box.worktree("unpushed");
  const model = pull(box, 0, "");
  const pulls = Array.from({ length: 500 }, (_, n) => ({ ...model, number: n + 1, headRefName: `topic-${n}` }));
  const mock = gitHub(box, { "team/app": { pulls } });
  const { of } = await statuses(box);
  assert.deepEqual([branches.map((branch) => of[branch]), of.unpushed], [Array(10).fill("passed"), undefined]);
  assert.deepEqual(
    mock.calls.flatMap(({ variables }) => variables.headBranch ?? []).sort(),
    ["main", ...branches].sort(),
  );
  assert.ok(mock.calls.length <= 16, `${mock.calls.length} calls`);
  mock.intercept = ({ variables: { headBranch } }) =>
    headBranch === "topic-50" && Response.json({ message: "Bad Gateway" }, { status: 502 });
  const partly = await statuses(box);
  assert.deepEqual(partly.of, { ...of, "topic-50": "error" });
  assert.match(partly.stderr, /HTTP 502/);
}, GH);

test("no request passes on a part of its checks", async (box) => {
  hosted(box, APP, ["many", "events", "again"]);
  const many = Array.from({ length: 101 }, (_, n) => ({ name: `t${n}`, conclusion: n < 100 ? "SUCCESS" : "FAILURE" }));
  const twice = (event: string) => [
    { name: "test", conclusion: "FAILURE", event, startedAt: "2024-01-01T00:00:00Z" },
    { name: "test", conclusion: "SUCCESS", startedAt: "2024-01-02T00:00:00Z" },
  ];
  const checks = { many, events: twice("push"), again: twice("pull_request") };
  const pulls = Object.entries(checks).map(([branch, checks], n) => pull(box, n + 1, branch, { checks }));
  const mock = gitHub(box, { "team/app": { pulls } });
  assert.deepEqual((await statuses(box)).of, { main: "no-ci", many: "failed", events: "failed", again: "passed" });
  mock.intercept = ({ variables }) => variables.id && graphqlError("INTERNAL", "Something went wrong");
  const { of, stderr } = await statuses(box);
  assert.deepEqual([of.many, of.events], ["error", "failed"]);
  assert.match(stderr, /Something went wrong/);
}, GH);

test("a token that cannot read checks still shows the requests", async (box) => {
  hosted(box, APP, ["topic"]);
  const mock = gitHub(box, { "team/app": { pulls: [pull(box, 7, "topic", { reviewDecision: "APPROVED" })] } });
  const message = "Resource not accessible by personal access token";
  mock.intercept = ({ query, path }) =>
    query.includes("statusCheckRollup")
      ? graphqlError("FORBIDDEN", message)
      : path.endsWith("check-runs") && Response.json({ message }, { status: 403 });
  const { stdout, stderr } = await box.wt(["list", "--full"]);
  assert.match(stdout, /main.*⚠[^]*#7 ⚠ approved/);
  assert.equal(stderr.split(message).length, 2, stderr);
}, GH);

test("a branch without a request shows its own runs, and what other services say", async (box) => {
  hosted(box, APP, ["old"]);
  const elsewhere = box.commit(box.worktree("elsewhere"), { a: "1" });
  box.git(["update-ref", "refs/remotes/origin/elsewhere", elsewhere]);
  const head_sha = box.sha("main") ?? "";
  const run = (head_branch: string, conclusion: string, event = "push") => ({
    head_branch,
    head_sha,
    conclusion,
    event,
  });
  const runs = [
    ...Array(200).fill(run("main", "failure", "schedule")),
    run("old", "success", "pull_request"),
    run("main", "success"),
    run("old", "failure"),
  ];
  const checkRuns = { [head_sha]: [{ conclusion: "failure", app: { slug: "github-actions" } }] };
  gitHub(box, { "team/app": { runs, checkRuns, statuses: { [elsewhere]: [{ state: "pending" }] } } });
  assert.deepEqual((await statuses(box)).of, { main: "passed", old: "failed", elsewhere: "running" });
}, GH);

test("a failure is told once, with its true cause", async (box) => {
  hosted(box, APP, ["topic"]);
  const mock = gitHub(box);
  await box.refuses(["switch", "pr:401"], /has no pull request #401/);
  const failures: [RegExp, () => Response | Promise<Response>, string?][] = [
    [/rate limit/, () => graphqlError("RATE_LIMITED", "API rate limit exceeded for user ID 401.")],
    [/rate limit/, () => Response.json({ message: "You have exceeded a secondary rate limit" }, { status: 403 })],
    [/not signed in/, () => Response.json({ message: "Bad credentials" }, { status: 401 })],
    [/does not exist/, () => graphqlError("NOT_FOUND", "Could not resolve to a Repository with the name 'team/app'.")],
    [/in time/, () => new Promise(() => {}), "500"],
  ];
  for (const [cause, answer, timeout = ""] of failures) {
    mock.intercept = answer;
    const env = { WORKTRUNK_FORGE_TIMEOUT_MS: timeout };
    const { of, stderr } = await statuses(box, env);
    assert.match(stderr, cause);
    assert.equal(stderr.match(/No CI status/g)?.length, 1);
    assert.equal(of.topic, cause.test("not signed in") ? undefined : "error");
    await box.refuses(["switch", "pr:7"], cause, { env });
  }
  box.git(["remote", "set-url", "origin", "https://github.com/team/app.git"]);
  assert.match(await doctor(box, { GH_TOKEN: "" }), /not signed in to github.com[^]*auth login --hostname github.com/);
}, GH);

test("a cache of the first release is not believed", async (box) => {
  hosted(box, APP);
  gitHub(box);
  const answer = { requests: [], runs: [{ branch: "main", headSha: box.sha("main"), status: "passed", url: "" }] };
  const forge = { at: Date.now(), url: "https://github.example/team/app", answer };
  const body = JSON.stringify({ forge, commands: [], refreshes: [] });
  write(join(box.repo, ".git/wt/cache/ci.json"), `wt-cache 1 ${checksum(body)}\n${body}`);
  assert.equal((await listed(box, ["--full"]))("main").ci.status, "no-ci");
}, GH);
