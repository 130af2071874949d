import assert from "node:assert/strict";
import { freePort, GITEA, Gitea, TEA } from "../support/gitea.ts";
import { wtOnTerminal } from "../support/hooks.ts";
import { eventually, read, type Sandbox, test, write } from "../support/sandbox.ts";

const NEEDS = { needs: [GITEA, TEA] };
let started: Promise<Gitea> | undefined;
let repositories = 0;

Deno.test.afterAll(async () => await (await started)?.stop());

/** A new repository of ann's, which is the sandbox's `origin`. Nothing but tea's login tells that it is on Gitea. */
async function hosted(box: Sandbox) {
  const gitea = await (started ??= Gitea.start(["ann", "bob"]));
  const name = `app${++repositories}`;
  await gitea.signIn(box, "ann");
  await gitea.api("ann", "POST", "user/repos", { name });
  box.git(["remote", "add", "origin", `${gitea.url}/ann/${name}.git`]);
  box.git(["push", "-q", "-u", "origin", "main"]);
  box.git(["remote", "set-head", "origin", "main"]);
  const post = (path: string, body: unknown, user = "ann") =>
    gitea.api(user, "POST", `repos/ann/${name}/${path}`, body);
  // Gitea learns of a push in the background.
  const retried = (path: string, body: unknown, user?: string) =>
    eventually(`${path} is accepted`, () => post(path, body, user).catch(() => {}));
  await eventually("main is there", async () => !(await gitea.api("ann", "GET", `repos/ann/${name}`)).empty);
  return {
    gitea,
    name,
    post,
    open: (head: string, more = {}, user = "ann") =>
      retried("pulls", { head, base: "main", title: head, ...more }, user),
    status: (sha: string | undefined, state: string, context = "test") => post(`statuses/${sha}`, { state, context }),
  };
}

async function listed(box: Sandbox) {
  await box.wt(["config", "state", "ci-status", "clear"]);
  write(`${box.home}/tea.log`, "");
  const { stdout, stderr } = await box.wt(["list", "--full", "--branches", "--format=json"]);
  const ci = Object.fromEntries(JSON.parse(stdout).map((row: { branch: string; ci: unknown }) => [row.branch, row.ci]));
  return { ci, stderr, calls: read(`${box.home}/tea.log`) };
}

test("a fork's request is checked out, updated with git push, and followed from running to passed", async (box) => {
  const { gitea, name, open, post, status } = await hosted(box);
  const fork = `repos/bob/${name}`;
  await post("forks", {}, "bob");
  await gitea.api("bob", "POST", `${fork}/contents/door`, { content: btoa("oil"), new_branch: "fix/door" });
  await gitea.api("bob", "PUT", `${fork}/collaborators/ann`, { permission: "write" });
  const { html_url: url } = await open("bob:fix/door", {}, "bob");
  box.git(["push", "-q", "origin", "main:refs/heads/fix/door"]);
  box.git(["branch", "fix/door", "origin/fix/door"]);

  const { branch, path } = await box.json(["switch", "pr:1"]);
  assert.deepEqual([branch, read(`${path}/door`)], ["bob/fix/door", "oil"]);
  assert.equal((await box.json(["switch", `${url}/files`])).path, path);
  const sha = box.commit(path, { door: "more oil" });
  box.git(["push", "-q"], path);
  assert.doesNotMatch(box.git(["ls-remote", `${gitea.url}/bob/${name}.git`]), /heads\/bob/);
  await eventually(
    "the request has the commit",
    () => box.git(["ls-remote", "origin", "refs/pull/1/head"]).startsWith(sha),
  );

  await post("pulls/1/reviews", { event: "APPROVED" });
  for (const [state, shown] of [["pending", "running"], ["failure", "failed"], ["success", "passed"]] as const) {
    await status(sha, state);
    const { ci } = await listed(box);
    const { number, stale, review_state } = ci[branch];
    assert.deepEqual([ci[branch].status, number, stale, review_state], [shown, 1, false, "approved"]);
    assert.deepEqual([ci["fix/door"].status, ci["fix/door"].number], ["no-ci", undefined]);
  }

  await gitea.api("bob", "DELETE", fork);
  assert.equal((await box.json(["switch", "pr:1"])).branch, "pr-1/fix/door");
}, NEEDS);

test("a failure beyond the first page of statuses is a failure, and so is a warning", async (box) => {
  const { status } = await hosted(box);
  // tea cannot open every kind of repository.
  box.git(["config", "core.repositoryFormatVersion", "1"]);
  box.git(["config", "extensions.worktreeConfig", "true"]);
  const sha = box.sha("main");
  await status(sha, "failure", "early");
  for (let index = 0; index < 2 * Gitea.PAGE_SIZE; index++) await status(sha, "success", `check ${index}`);
  assert.equal((await listed(box)).ci.main.status, "failed");
  await status(sha, "success", "early");
  assert.equal((await listed(box)).ci.main.status, "passed");
  await status(sha, "warning", "late");
  assert.equal((await listed(box)).ci.main.status, "failed");
}, NEEDS);

test("among many requests, only a branch that has none for the default branch needs the whole list", async (box) => {
  const { open } = await hosted(box);
  const sha = box.commit(box.worktree("fix/old"), { a: "a" });
  const others = Array.from({ length: 2 * Gitea.PAGE_SIZE }, (_, index) => `other${index}`);
  box.git([
    "push",
    "-q",
    "origin",
    "main:refs/heads/next",
    ...["fix/old", "stacked", ...others].map((name) => `${sha}:refs/heads/${name}`),
  ]);
  await open("fix/old");
  await open("stacked", { base: "next" });
  for (const name of others) await open(name);
  const few = await listed(box);
  assert.equal(few.ci["fix/old"].number, 1);
  assert.equal(few.calls.match(/pulls\?/g)?.length, 1, few.calls);
  box.git(["branch", "stacked", "origin/stacked"]);
  box.git(["branch", "next", "origin/next"]);
  const { ci, calls } = await listed(box);
  assert.deepEqual([ci.stacked.number, ci.next.number, ci.next.status], [2, undefined, "no-ci"]);
  assert.equal(calls.match(/pulls\?/g)?.length, 3, calls);
}, NEEDS);

test("the picker shows Gitea's requests and comments as text", async (box) => {
  const { open, post } = await hosted(box);
  const branch = "{owner}$(id)#%41";
  await post("contents/a", { content: btoa("a"), new_branch: branch });
  await open(branch, { title: "Mend the door" });
  await post("issues/1/comments", { body: "It \x1b[2Jsqueaks" }, "bob");
  // The tab of comments is one of Worktrunk's.
  box.env.WORKTRUNK_COMPAT = "worktrunk";
  await using terminal = await wtOnTerminal(box, ["switch", "--prs"]);
  await terminal.waitFor("#1 Mend the door");
  await terminal.type("Mend");
  await terminal.press("M-8");
  await terminal.waitFor(/bob[^]*It \\u\{1b\}\[2Jsqueaks/);
  await terminal.press("Enter");
  assert.match(await terminal.waitFor("wt exited"), /exited with 0/);
  delete box.env.WORKTRUNK_COMPAT;
  assert.equal((await listed(box)).ci[branch].number, 1);
}, { needs: [...NEEDS.needs, "tmux"] });

test("each failure on Gitea is told by its cause, and is never taken for no CI", async (box) => {
  const { gitea, name } = await hosted(box);
  const doctor = async () => (await box.tryWt(["doctor"])).stdout;
  const fails = async (cause: RegExp) => {
    await box.refuses(["switch", "pr:1"], cause);
    const { ci, stderr } = await listed(box);
    assert.match(stderr, cause);
    assert.equal(ci.main?.status ?? "error", "error");
  };
  assert.match(await doctor(), /tea is signed in to 127/);
  await box.refuses(["switch", "pr:401"], /has no pull request #401/);

  box.git(["remote", "set-url", "origin", `${gitea.url}/ann/gone.git`]);
  await fails(/answered 404[^]*ann\/gone exists/);

  // An SSH remote has no web port, which the login supplies.
  box.git(["remote", "set-url", "origin", `ssh://git@127.0.0.1:${freePort()}/ann/${name}.git`]);
  assert.equal((await listed(box)).ci.main.status, "no-ci");

  const file = `${box.home}/.config/tea/config.yml`;
  write(file, read(file).replace(gitea.token("ann"), "made-up"));
  await fails(/token is refused.*401/);
  assert.match(await doctor(), /token is refused/);

  write(file, read(file).replaceAll(`:${gitea.port}`, `:${freePort()}`));
  await fails(/cannot reach.*connection refused/);

  // The only login is now for another server.
  box.git(["remote", "set-url", "origin", `${gitea.url}/ann/${name}.git`]);
  write(box.userConfig, 'forge.platform = "gitea"');
  await fails(/tea is not signed in[^]*tea login add/);
}, NEEDS);
