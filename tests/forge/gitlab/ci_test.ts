import assert from "node:assert/strict";
import { join } from "node:path";
import { APP, gitLabTest, HOST } from "../../support/gitlab_service.ts";
import { type Sandbox, write } from "../../support/sandbox.ts";
import { listed, SCHEMA_2 } from "../../support/scenes.ts";
import { cloneOf, pushed } from "./scenes.ts";

/** A fresh `wt list --full`: each branch's request, status and staleness in a few words, and the messages. */
async function ci(box: Sandbox, env: Record<string, string> = {}) {
  await box.wt(["config", "state", "ci-status", "clear"]);
  const { stdout, stderr } = await box.wt(["list", "--full", "--branches", "--format=json"], { env });
  const cells: Record<string, string> = {};
  for (const { branch, ci } of JSON.parse(stdout)) {
    if (ci) cells[branch] = [ci.number && `!${ci.number}`, ci.status, ci.stale && "stale"].filter(Boolean).join(" ");
  }
  return { cells, stderr };
}

gitLabTest("a request shows the pipeline of its last commit, and an older one as stale", async (box, gitlab) => {
  cloneOf(box);
  const [old, odd] = [box.sha("main") ?? "", "it's;$(x)&a=#b+%20"];
  const names = [odd, "older", "merged", "merged-older", "train", "train-older", "twice", "nightly", "none"];
  const heads = names.map((branch) => pushed(box, branch));
  const versions = (index: number) => [
    { head_commit_sha: heads[index], created_at: "2024-01-03T00:00:00Z" },
    { head_commit_sha: old, created_at: "2024-01-01T00:00:00Z" },
  ];
  names.forEach((branch, index) => gitlab.request(index + 1, branch, heads[index], { versions: versions(index) }));
  const [a, b, c, d] = [..."abcd"].map((digit) => digit.repeat(40));
  Object.assign(gitlab.parents, { [a]: [old, heads[2]], [b]: [old, old], [c]: [old], [d]: [old] });
  gitlab.pipeline(odd, heads[0], "success");
  gitlab.pipeline("refs/merge-requests/2/head", old, "success");
  gitlab.pipeline("refs/merge-requests/3/merge", a, "success");
  gitlab.pipeline("refs/merge-requests/4/merge", b, "success");
  gitlab.pipeline("refs/merge-requests/5/train", c, "running", { created_at: "2024-01-04T00:00:00Z" });
  gitlab.pipeline("refs/merge-requests/6/train", d, "success", { created_at: "2024-01-02T00:00:00Z" });
  gitlab.pipeline("twice", heads[6], "failed");
  gitlab.pipeline("refs/merge-requests/7/head", heads[6], "success");
  gitlab.pipeline("nightly", heads[7], "success");
  gitlab.pipeline("nightly", heads[7], "failed", { source: "schedule" });
  assert.deepEqual((await ci(box)).cells, {
    main: "no-ci",
    [odd]: "!1 passed",
    older: "!2 passed stale",
    merged: "!3 passed",
    "merged-older": "!4 passed stale",
    train: "!5 running",
    "train-older": "!6 passed stale",
    twice: "!7 failed",
    nightly: "!8 passed",
    none: "!9 no-ci",
  });
});

gitLabTest(
  "in a busy project the calls follow the local branches, and a failure spares the rest",
  async (box, gitlab) => {
    cloneOf(box);
    const expected: Record<string, string> = { main: "passed" };
    for (let number = 1; number <= 10; number++) {
      const sha = pushed(box, `topic-${number}`);
      gitlab.request(number, `topic-${number}`, sha);
      gitlab.pipeline(`topic-${number}`, sha, "success");
      expected[`topic-${number}`] = `!${number} passed`;
    }
    box.git(["branch", "unpushed"]);
    gitlab.pipeline("main", box.sha("main"), "success");
    for (let number = 11; number <= 510; number++) {
      gitlab.request(number, `other-${number}`, "f".repeat(40));
      gitlab.pipeline(`other-${number}`, "f".repeat(40), "failed");
      gitlab.pipeline("main", box.sha("main"), "failed", { source: "schedule" });
    }
    assert.deepEqual((await ci(box)).cells, expected);
    assert.ok(gitlab.calls.length <= 2 * 11 + 2, gitlab.calls.join("\n"));

    gitlab.intercept = ({ href }) => /topic-2\b|requests\/3$/.test(href) && new Response("<html>", { status: 502 });
    const { cells, stderr } = await ci(box);
    assert.deepEqual(cells, { ...expected, "topic-2": "error", "topic-3": "!3 error" });
    assert.equal(stderr.match(/502/g)?.length, 1, stderr);
  },
);

gitLabTest("pipelines that may not be read are unknown, and only switched-off ones are no CI", async (box, gitlab) => {
  cloneOf(box);
  gitlab.request(1, "topic", pushed(box, "topic"), { detailed_merge_status: "not_approved" });
  gitlab.pipelinesAreHidden = true;
  const { cells, stderr } = await ci(box);
  assert.deepEqual(cells, { main: "error", topic: "!1 error" });
  assert.match(stderr, /may not read.*pipelines/);
  assert.match((await box.wt(["list", "--full", "--branches"])).stdout, /!1 ⚠ review/);
  assert.equal((await listed(box, ["--full", "--branches", ...SCHEMA_2]))("topic").pr.number, 1);
  gitlab.settings = { builds_access_level: "disabled" };
  assert.deepEqual(await ci(box), { cells: { main: "no-ci", topic: "!1 no-ci" }, stderr: "" });
});

gitLabTest("a fork's clone shows its requests upstream, and the fork's pipelines", async (box, gitlab) => {
  cloneOf(box, `https://${HOST}/me/app.git`);
  box.git(["remote", "add", "upstream", `https://${HOST}/${APP}.git`]);
  const [fix, plain, old] = [pushed(box, "fix"), pushed(box, "plain"), box.sha("main")];
  gitlab.request(1, "fix", old, { from: "me/app" });
  gitlab.request(2, "fix", fix, { from: "guest/app" });
  gitlab.request(3, "plain", plain);
  gitlab.pipeline("fix", old, "failed", { project: "me/app" });
  gitlab.pipeline("plain", plain, "running", { project: "me/app" });
  gitlab.pipeline("plain", plain, "success");
  assert.deepEqual((await ci(box)).cells, { fix: "!1 failed stale", plain: "running" });
  box.git(["config", "remote.origin.glab-resolved", "base"]);
  assert.equal((await ci(box)).cells.fix, "failed stale");
});

gitLabTest("the API is found behind an ssh alias, altssh, any name, a port and a subfolder", async (box, gitlab) => {
  cloneOf(box);
  gitlab.pipeline("main", box.sha("main"), "success");
  write(join(box.home, ".ssh/config"), `Host work\n  HostName ${HOST}\n`);
  // ssh finds its config by the account's home, not by HOME.
  box.program("ssh", `PATH=\${PATH#*:} exec ssh -F ~/.ssh/config "$@"`);
  for (
    const [remote, login, settings, api] of [
      ["git@work:", HOST, {}, HOST],
      ["ssh://git@altssh.gitlab.com:443/", "gitlab.com", { api_host: HOST }, HOST],
      ["https://code.example/", "code.example", { user: "me" }, "code.example"],
      [`ssh://git@${HOST}:2222/`, HOST, {}, HOST],
      [`https://${HOST}:8443/`, `${HOST}:8443`, {}, `${HOST}:8443`],
      [`https://${HOST}:8443/`, HOST, { api_host: `${HOST}:8443` }, `${HOST}:8443`],
      [`https://${HOST}/code/`, HOST, { subfolder: "code" }, `${HOST}/code`],
    ] as const
  ) {
    box.git(["remote", "set-url", "origin", `${remote}${APP}.git`]);
    gitlab.signIn(login, settings);
    gitlab.calls.length = 0;
    assert.deepEqual(await ci(box), { cells: { main: "passed" }, stderr: "" }, remote);
    assert.deepEqual(gitlab.calls.filter(({ href }) => !href.startsWith(`http://${api}/api/v4/`)), []);
  }
  box.git(["remote", "set-url", "origin", `https://elsewhere.example/${APP}.git`]);
  assert.match((await ci(box, { USER: "me" })).stderr, /Cannot tell what kind of forge/);
}, ["ssh"]);

gitLabTest("a GitLab that refuses or hangs is asked once, and the list says why", async (box, gitlab) => {
  cloneOf(box);
  pushed(box, "topic");
  gitlab.intercept = () => new Response("Retry later\n", { status: 429 });
  const limited = await ci(box);
  assert.deepEqual([limited.cells, gitlab.calls.length], [{ main: "error", topic: "error" }, 1]);
  assert.match(limited.stderr, /rate limit/);

  const { promise, resolve } = Promise.withResolvers<Response>();
  gitlab.intercept = () => promise;
  const slow = await ci(box, { WORKTRUNK_FORGE_TIMEOUT_MS: "500" }).finally(() => resolve(new Response()));
  assert.deepEqual(slow.cells, limited.cells);
  assert.match(slow.stderr, /in time/);

  gitlab.signIn(HOST, { token: "" });
  const signedOut = await ci(box);
  assert.deepEqual(signedOut.cells, {});
  assert.match(signedOut.stderr, /not signed in[^]*glab auth login/);
});
