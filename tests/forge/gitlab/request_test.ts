import assert from "node:assert/strict";
import { join } from "node:path";
import { APP, gitLabTest, HOST } from "../../support/gitlab_service.ts";
import { wtOnTerminal } from "../../support/hooks.ts";
import { exists, findProgram, type Sandbox } from "../../support/sandbox.ts";
import { tip } from "../../support/scenes.ts";

/** The app and a guest's fork on disk behind GitLab's URLs, with a commit on `fix` in `source` as request 7. */
function published(box: Sandbox, source: string, prefix = `https://${HOST}/`) {
  const pathOf = (project: string) => join(box.root, `forge/${project}.git`);
  for (const project of [APP, "guest/app"]) box.git(["clone", "-q", "--bare", box.repo, pathOf(project)]);
  box.git(["config", "--global", `url.${box.root}/forge/.insteadOf`, prefix]);
  box.git(["remote", "add", "origin", `${prefix}${APP}.git`]);
  const sha = box.git(["commit-tree", "-p", "main", "-m", "Fix", "main^{tree}"]);
  box.git(["push", "-q", pathOf(source), `${sha}:refs/heads/fix`]);
  box.git(["push", "-q", pathOf(APP), `${sha}:refs/merge-requests/7/head`]);
  return { sha, source: pathOf(source) };
}

gitLabTest("a fork's merge request is checked out, and a plain push updates it", async (box, gitlab) => {
  const { sha, source } = published(box, "guest/app", `https://${HOST}:8443/`);
  box.git(["remote", "rename", "origin", "upstream"]);
  box.git(["remote", "add", "origin", `https://${HOST}:8443/me/app.git`]);
  gitlab.signIn(`${HOST}:8443`);
  gitlab.request(7, "fix", sha, { from: "guest/app" });
  gitlab.pipeline("fix", sha, "failed", { project: "guest/app" });
  const { path, pr_url } = await box.json(["switch", "mr:7"]);
  assert.deepEqual([tip(box, "guest/fix"), pr_url], [sha, `https://${HOST}:8443/${APP}/-/merge_requests/7`]);
  assert.match((await box.wt(["list", "--full"])).stdout, /guest\/fix.*!7 ✗/);

  const mine = box.commit(path, { a: "1" });
  box.git(["push", "-q"], path);
  assert.equal(box.git(["branch", "--format=%(refname:short)"], source), "fix\nmain");
  assert.equal(box.sha("fix", source), mine);
  assert.equal((await box.json(["switch", `${pr_url}/diffs`])).path, path);
  await box.refuses(["switch", "pr:7"], /Write mr:7/);
});

gitLabTest("a fork's URL keeps the folder that GitLab is installed under", async (box, gitlab) => {
  const { sha } = published(box, "guest/app", `https://${HOST}/code/`);
  gitlab.signIn(HOST, { subfolder: "code" });
  gitlab.request(7, "fix", sha, { from: "guest/app" });
  await box.wt(["switch", "mr:7"]);
  assert.equal(box.git(["config", "branch.guest/fix.pushRemote"]), `https://${HOST}/code/guest/app.git`);
});

gitLabTest(
  "a hidden fork's request is checked out through altssh, and a public one when signed out",
  async (box, gitlab) => {
    const { sha } = published(box, APP, "ssh://git@altssh.gitlab.com:443/");
    gitlab.request(7, "fix", sha, { from: "hidden/app" });
    gitlab.signIn("gitlab.com", { api_host: HOST });
    assert.equal((await box.json(["switch", "mr:7"])).branch, "mr-7/fix");
    gitlab.signIn("gitlab.com", { api_host: HOST, token: "" });
    gitlab.isPublic = true;
    gitlab.request(7, "fix", sha);
    assert.equal((await box.json(["switch", "mr:7"])).branch, "fix");
  },
);

gitLabTest("a request that cannot be had is refused with the true cause", async (box, gitlab) => {
  published(box, APP);
  const refused = async (cause: RegExp) => {
    const { stderr } = await box.refuses(["switch", "mr:401"], cause);
    assert.doesNotMatch(stderr, /ERROR|<html>/);
    assert.equal(/not signed in/.test(stderr), /not signed in/.test(cause.source), stderr);
  };
  await refused(/team\/tools\/app has no merge request !401/);
  for (
    const [status, body, cause] of [
      [429, '{"message":{"error":"Too many times"}}', /rate limit/],
      [502, "<html>", /HTTP 502/],
      [403, '{"error":"insufficient_scope"}', /may not read.*insufficient_scope/],
      [404, '{"message":"404 Project Not Found"}', /has no project team\/tools\/app/],
    ] as const
  ) {
    gitlab.intercept = () => new Response(body, { status, headers: { "content-type": "application/json" } });
    await refused(cause);
  }
  gitlab.signIn(HOST, { token: "expired" });
  await refused(/refused glab's token/);
  gitlab.signIn(HOST, { token: "" });
  await refused(/not signed in/);
  assert.equal(box.git(["branch", "--format=%(refname)"]), "refs/heads/main");
});

gitLabTest("the picker lists merge requests and their comments as text", async (box, gitlab) => {
  const { sha } = published(box, APP);
  const note = (body: string, system = false) => ({ body, system, author: { username: "reader" } });
  const notes = [...Array(100).fill(note("added 1 commit", true)), note("Ship \x1b[2Jit")];
  gitlab.request(7, "fix", sha, { title: "Mend $(the) door", description: "It \x1b[2Jsqueaks", notes });
  for (let number = 8; number < 120; number++) gitlab.request(number, `other-${number}`, sha);
  await using terminal = await wtOnTerminal(box, ["switch", "--prs"], { env: { WORKTRUNK_COMPAT: "worktrunk" } });
  await terminal.waitFor("!119 Request 119");
  await terminal.type("door");
  await terminal.press("M-7");
  await terminal.waitFor(/!7 Mend \$\(the\) door[^]*It \\u\{1b\}\[2Jsqueaks/);
  await terminal.press("M-8");
  assert.doesNotMatch(await terminal.waitFor(/reader[^]*Ship \\u\{1b\}\[2Jit/), /added 1 commit/);
  await terminal.press("Enter");
  assert.match(await terminal.waitFor("wt exited"), /exited with 0/);
  assert.ok(exists(box.pathOf("fix")));
}, ["tmux"]);

gitLabTest("the doctor tells a signed-out glab from a failing GitLab", async (box, gitlab) => {
  published(box, APP, `https://${HOST}:8443/`);
  // Without shells on PATH, the doctor starts none.
  Deno.symlinkSync(findProgram("git") ?? "", join(box.bin, "git"));
  const verdict = async () => Object.values(await box.tryWt(["doctor"], { env: { PATH: box.bin } })).join("\n");
  assert.match(await verdict(), /glab is not signed in/);
  gitlab.signIn(`${HOST}:8443`);
  assert.match(await verdict(), /glab is signed in to gitlab.example:8443/);
  gitlab.intercept = () => new Response("Retry later", { status: 429 });
  assert.match(await verdict(), /rate limit/);
});
