import assert from "node:assert/strict";
import { join } from "node:path";
import { fromFork, GH, gitHub } from "../../support/github.ts";
import { exists, findProgram, read, type Sandbox, test, write } from "../../support/sandbox.ts";
import { tip } from "../../support/scenes.ts";

const PAGE = "https://github.example/team/app/pull/7";

/** A project and a fork on disk, behind forge URLs, and a clone in which the request's author works. */
function forge(box: Sandbox, prefix = "git@github.example:", ref = "refs/pull/7/head") {
  const [base, fork, author] = ["forge/team/app.git", "forge/guest/app.git", "author"].map((p) => join(box.root, p));
  for (const path of [base, fork]) box.git(["clone", "-q", "--bare", box.repo, path]);
  box.git(["clone", "-q", base, author]);
  box.git(["config", "--global", `url.${box.root}/forge/.insteadOf`, prefix]);
  box.git(["remote", "add", "origin", `${prefix}team/app.git`]);
  const publish = (files: Record<string, string>, to: string, branch = "fix") => {
    const sha = box.commit(author, files);
    box.git(["push", "-qf", to, `HEAD:refs/heads/${branch}`], author);
    box.git(["push", "-qf", base, `HEAD:${ref}`], author);
    return sha;
  };
  return { base, fork, publish };
}

/** Opens request 7, and returns a function that changes it. */
function gh(box: Sandbox, more: Record<string, unknown> = {}) {
  const { repositories } = gitHub(box);
  const change = (more: Record<string, unknown>) =>
    repositories["team/app"].pulls = [{ number: 7, headRefName: "fix", ...more }];
  change(more);
  return change;
}

const FORK = fromFork("guest");

test("a request's branch is tracked, fast-forwarded when safe, and never overwritten", async (box) => {
  const { base, publish } = forge(box);
  const path = box.pathOf("fix");
  gh(box);
  publish({ a: "1" }, base);
  write(box.userConfig, `pre-start = "echo {{ pr_number }} {{ pr_url }} >~/hook"`);
  const { stdout } = await box.wt(["switch", "pr:7", "-x", "echo {{ pr_number }} {{ pr_url }}"]);
  assert.deepEqual([stdout, read(`${box.home}/hook`)], [`7 ${PAGE}\n`, `7 ${PAGE}\n`]);
  assert.equal(box.git(["rev-parse", "--abbrev-ref", "fix@{u}"]), "origin/fix");
  const second = publish({ a: "2" }, base);
  write(`${path}/untracked`, "no obstacle");
  await box.wt(["switch", `${PAGE}/files?w=1#diff`]);
  assert.equal(read(`${path}/a`), "2");
  const third = publish({ a: "3" }, base);
  write(`${path}/README.md`, "mine");
  assert.match((await box.wt(["switch", "pr:7"])).stderr, /1 commit behind pr:7.*uncommitted/);
  assert.equal(tip(box, "fix"), second);
  const mine = box.commit(path, {});
  assert.match((await box.wt(["switch", "pr:7"])).stderr, /1 commit ahead of pr:7 and 1 behind/);
  assert.equal(tip(box, "fix"), mine);
  assert.equal((await box.json(["switch", "-c", "next", "--base", "pr:7"])).pr_number, 7);
  assert.deepEqual([tip(box, "next"), box.git(["rev-parse", "--abbrev-ref", "next@{u}"])], [third, "origin/fix"]);
}, GH);

test("a fork gets a branch, a plain push that updates it and no trust, on whichever remote", async (box) => {
  const { fork, publish } = forge(box);
  box.git(["remote", "rename", "origin", "upstream"]);
  box.git(["remote", "add", "origin", "git@github.example:me/app.git"]);
  const head = "it's;$(x)";
  const branch = `guest/${head}`;
  gh(box, { ...FORK, headRefName: head });
  publish({ ".config/wt.toml": `pre-start = "touch ~/ran"\npre-switch = "touch ~/ran"` }, fork, head);
  const { stdout } = await box.wt(["switch", "pr:7"]);
  const path = stdout.trim();
  assert.deepEqual(
    ["remote", "merge", "pushRemote"].map((key) => box.git(["config", `branch.${branch}.${key}`])),
    ["upstream", "refs/pull/7/head", "git@github.example:guest/app.git"],
  );
  const before = tip(box, branch);
  publish({ b: "1" }, fork, head);
  await box.refuses(["switch", "pr:7"], /--yes/, { cwd: path });
  assert.equal(tip(box, branch), before);
  await box.wt(["switch", "pr:7"]);
  assert.ok(!exists(`${box.home}/ran`));
  const mine = box.commit(path, { c: "1" });
  box.git(["push", "-q"], path);
  assert.deepEqual([box.sha(`refs/heads/${head}`, fork), box.sha(`refs/heads/${branch}`, fork)], [mine, undefined]);
  assert.equal(box.git(["remote"]), "origin\nupstream");
  assert.equal(box.git(["for-each-ref", "refs/wt-fetch"]), "");
}, GH);

test("a bare clone of a local path, an unrelated branch and a deleted one", async (box) => {
  const { base, publish } = forge(box);
  gh(box);
  publish({ a: "1" }, base);
  const cwd = join(box.root, "bare.git");
  box.git(["clone", "-q", "--bare", base, cwd]);
  const sha = publish({ a: "2" }, base);
  const { path } = await box.json(["switch", "pr:7"], { cwd, env: { GH_REPO: "github.example/team/app" } });
  assert.deepEqual([read(`${path}/a`), box.git(["config", "branch.fix.merge"], cwd)], ["2", "refs/heads/fix"]);
  box.git(["branch", "fix"]);
  await box.refuses(["switch", "pr:7"], /unrelated/);
  assert.equal(tip(box, "fix"), tip(box, "main"));
  box.git(["branch", "-D", "fix"]);
  box.git(["branch", "-D", "fix"], base);
  await box.wt(["switch", "pr:7"]);
  assert.deepEqual([tip(box, "fix"), box.git(["config", "branch.fix.merge"])], [sha, "refs/pull/7/head"]);
}, GH);

test("bad names and failing tools are refused, and leave no branch", async (box) => {
  const { fork, publish } = forge(box);
  publish({ a: "1" }, fork);
  const change = gh(box, { headRefName: "--force" });
  await box.refuses(["switch", "pr:7"], /not a valid branch name/);
  await box.refuses(["switch", "-c", "pr:7"], /--create/, { code: 2 });
  await box.refuses(["switch", "pr:x"], /does not name/, { code: 2 });
  await box.refuses(["switch", PAGE.replace("team", "other")], /No remote/);
  change(fromFork("origin"));
  await box.refuses(["switch", "pr:7"], /mistaken/);
  Deno.removeSync(join(box.bin, "gh"));
  Deno.symlinkSync(findProgram("git") ?? "", join(box.bin, "git"));
  await box.refuses(["switch", "pr:7"], /gh is not installed/, { env: { PATH: box.bin } });
  assert.equal(box.git(["branch", "--format=%(refname)"]), "refs/heads/main");
}, GH);

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

function settingsOf(box: Sandbox, branch: string) {
  return ["merge", "pushRemote"].map((key) => box.tryGit(["config", `branch.${branch}.${key}`]).stdout.trim());
}

test("under compat a fork's branch keeps its name, and is found again without the setting", async (box) => {
  const { fork, publish } = forge(box);
  gh(box, FORK);
  publish({ a: "1" }, fork);
  const { branch, from_remote, path } = await box.json(["switch", "pr:7"], COMPAT);
  assert.deepEqual([branch, from_remote], ["fix", "PR #7"]);
  assert.deepEqual(settingsOf(box, "fix"), ["refs/pull/7/head", "git@github.example:guest/app.git"]);
  const sha = publish({ a: "2" }, fork);
  assert.equal((await box.json(["switch", "pr:7"])).path, path);
  assert.deepEqual([tip(box, "fix"), box.sha("guest/fix")], [sha, undefined]);
  const mine = box.commit(path, { b: "1" });
  box.git(["push", "-q"], path);
  assert.equal(box.sha("fix", fork), mine);
  assert.equal((await box.json(["switch", "-c", "next", "--base", "pr:7"], COMPAT)).base_branch, sha);
  assert.deepEqual(settingsOf(box, "next"), ["", ""]);
}, GH);

test("under compat a fork's branch takes no name that is in use or would mislead", async (box) => {
  const { fork, publish } = forge(box);
  const sha = publish({ a: "1" }, fork);
  box.git(["branch", "fix"]);
  const change = gh(box);
  for (const head of ["fix", "release", "origin/main"]) {
    change({ ...FORK, headRefName: head, baseRefName: "release" });
    assert.equal((await box.json(["switch", "pr:7"], COMPAT)).branch, `guest/${head}`);
    assert.deepEqual([tip(box, `guest/${head}`), ...settingsOf(box, `guest/${head}`)], [sha, "refs/pull/7/head", ""]);
  }
  assert.equal(tip(box, "fix"), tip(box, "main"));
  box.git(["branch", "-D", "fix"]);
  change(FORK);
  assert.equal((await box.json(["switch", "pr:7"], COMPAT)).action, "existing");
}, GH);

test("under compat a local branch of the request's name is used as it is, and misuse exits with 1", async (box) => {
  const { base, publish } = forge(box);
  gh(box);
  publish({ a: "1" }, base);
  assert.equal((await box.json(["switch", "-c", "one", "--base", "pr:7"], COMPAT)).base_branch, "origin/fix");
  box.git(["branch", "fix"]);
  assert.match((await box.wt(["switch", "pr:7"], COMPAT)).stderr, /has none of the commits of pr:7/);
  assert.deepEqual([tip(box, "fix"), ...settingsOf(box, "fix")], [tip(box, "main"), "", ""]);
  await box.refuses(["switch", "-c", "pr:7"], /--create/, COMPAT);
  await box.refuses(["switch", "pr:x"], /does not name/, COMPAT);
}, GH);

test("a pull request is found when only another remote is on GitHub", async (box) => {
  const { base, publish } = forge(box);
  gh(box);
  const sha = publish({ a: "1" }, base);
  box.git(["remote", "rename", "origin", "mirror"]);
  box.git(["remote", "add", "origin", "https://gitlab.example/team/app.git"]);
  await box.wt(["switch", "pr:7"]);
  assert.deepEqual([tip(box, "fix"), box.git(["config", "branch.fix.remote"])], [sha, "mirror"]);
}, GH);

test("forge.hostname is named to a gh that does not know the remote's host", async (box) => {
  const { base, publish } = forge(box, "git@ssh.internal.example:");
  gh(box);
  const sha = publish({ a: "1" }, base);
  write(box.userConfig, `[projects."*"]\nforge.hostname = "github.example"`);
  await box.wt(["switch", "pr:7"]);
  assert.equal(tip(box, "fix"), sha);
}, GH);
