import assert from "node:assert/strict";
import { join } from "node:path";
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

function gh(box: Sandbox, more: Record<string, unknown> = {}) {
  const answer = { url: PAGE, headRefName: "fix", baseRefName: "main", isCrossRepository: false, ...more };
  write(join(box.home, "answer"), JSON.stringify(answer));
  box.program("gh", `echo "$*" >~/asked; cat ~/answer`);
}

const FORK = { isCrossRepository: true, headRepository: { name: "app" }, headRepositoryOwner: { login: "guest" } };

async function runPrintedPush(box: Sandbox, stderr: string, cwd: string) {
  const pushed = await box.run("sh", ["-c", /`(git push .*)`/.exec(stderr)?.[1] ?? "false"], { cwd });
  assert.equal(pushed.code, 0, stderr + pushed.stderr);
}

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
  assert.match(read(`${box.home}/asked`), /^pr view 7 --repo https:\/\/github.example\/team\/app --json/);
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
});

test("a fork gets a branch, a working push command and no trust, on whichever remote", async (box) => {
  const { fork, publish } = forge(box);
  box.git(["remote", "rename", "origin", "upstream"]);
  box.git(["remote", "add", "origin", "git@github.example:me/app.git"]);
  const head = "it's;$(x)";
  const branch = `guest/${head}`;
  gh(box, { ...FORK, headRefName: head });
  publish({ ".config/wt.toml": `pre-start = "touch ~/ran"\npre-switch = "touch ~/ran"` }, fork, head);
  const { stdout, stderr } = await box.wt(["switch", "pr:7"]);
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
  await runPrintedPush(box, stderr, path);
  assert.equal(box.sha(`refs/heads/${head}`, fork), mine);
  assert.equal(box.git(["for-each-ref", "refs/wt-fetch"]), "");
});

test("a bare clone of a local path, an unrelated branch and a deleted one", async (box) => {
  const { base, publish } = forge(box);
  gh(box);
  publish({ a: "1" }, base);
  const cwd = join(box.root, "bare.git");
  box.git(["clone", "-q", "--bare", base, cwd]);
  const sha = publish({ a: "2" }, base);
  const { path } = await box.json(["switch", "pr:7"], { cwd });
  assert.deepEqual([read(`${path}/a`), box.git(["config", "branch.fix.merge"], cwd)], ["2", "refs/heads/fix"]);
  box.git(["branch", "fix"]);
  await box.refuses(["switch", "pr:7"], /unrelated/);
  assert.equal(tip(box, "fix"), tip(box, "main"));
  box.git(["branch", "-D", "fix"]);
  box.git(["branch", "-D", "fix"], base);
  await box.wt(["switch", "pr:7"]);
  assert.deepEqual([tip(box, "fix"), box.git(["config", "branch.fix.merge"])], [sha, "refs/pull/7/head"]);
});

test("bad names and failing tools are refused, and leave no branch", async (box) => {
  const { fork, publish } = forge(box);
  publish({ a: "1" }, fork);
  gh(box, { headRefName: "--force" });
  await box.refuses(["switch", "pr:7"], /not a valid branch name/);
  await box.refuses(["switch", "-c", "pr:7"], /--create/, { code: 2 });
  await box.refuses(["switch", "pr:x"], /does not name/, { code: 2 });
  await box.refuses(["switch", PAGE.replace("team", "other")], /No remote/);
  gh(box, { ...FORK, headRepositoryOwner: { login: "origin" } });
  await box.refuses(["switch", "pr:7"], /mistaken/);
  for (const [script, message] of [["exit 4", /not signed in/], ["echo '{}'", /cannot read/]] as const) {
    box.program("gh", script);
    await box.refuses(["switch", "pr:7"], message);
  }
  box.program("gh", "sleep 60");
  await box.refuses(["switch", "pr:7"], /in time/, { env: { WORKTRUNK_FORGE_TIMEOUT_MS: "200" } });
  Deno.removeSync(join(box.bin, "gh"));
  Deno.symlinkSync(findProgram("git") ?? "", join(box.bin, "git"));
  await box.refuses(["switch", "pr:7"], /gh is not installed/, { env: { PATH: box.bin } });
  assert.equal(box.git(["branch", "--format=%(refname)"]), "refs/heads/main");
});

test("the real gh knows every field that is asked for", async (box) => {
  forge(box);
  gh(box);
  await box.tryWt(["switch", "pr:7"]);
  const known = (await box.run(findProgram("gh") ?? "", ["pr", "view", "--json"], { env: { GH_TOKEN: "unused" } }))
    .stderr.split(/\s+/);
  const asked = read(`${box.home}/asked`).trim().split("--json ")[1].split(",");
  assert.deepEqual(asked.filter((field) => !known.includes(field)), []);
}, { needs: ["gh"] });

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
});

test("under compat a fork's branch takes no name that is in use or would mislead", async (box) => {
  const { fork, publish } = forge(box);
  const sha = publish({ a: "1" }, fork);
  box.git(["branch", "fix"]);
  for (const head of ["fix", "release", "origin/main"]) {
    gh(box, { ...FORK, headRefName: head, baseRefName: "release" });
    assert.equal((await box.json(["switch", "pr:7"], COMPAT)).branch, `guest/${head}`);
    assert.deepEqual([tip(box, `guest/${head}`), ...settingsOf(box, `guest/${head}`)], [sha, "refs/pull/7/head", ""]);
  }
  assert.equal(tip(box, "fix"), tip(box, "main"));
  box.git(["branch", "-D", "fix"]);
  gh(box, FORK);
  assert.equal((await box.json(["switch", "pr:7"], COMPAT)).action, "existing");
});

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
});

test("a pull request is found when only another remote is on GitHub", async (box) => {
  const { base, publish } = forge(box);
  gh(box);
  const sha = publish({ a: "1" }, base);
  box.git(["remote", "rename", "origin", "mirror"]);
  box.git(["remote", "add", "origin", "https://gitlab.example/team/app.git"]);
  await box.wt(["switch", "pr:7"]);
  assert.deepEqual([tip(box, "fix"), box.git(["config", "branch.fix.remote"])], [sha, "mirror"]);
});

test("forge.hostname is named to a gh that does not know the remote's host", async (box) => {
  const { base, publish } = forge(box, "git@ssh.internal.example:");
  gh(box);
  box.program("gh", `case "$*" in *"--repo https://github.example/team/app "*) cat ~/answer;; *) exit 4;; esac`);
  const sha = publish({ a: "1" }, base);
  write(box.userConfig, `[projects."*"]\nforge.hostname = "github.example"`);
  await box.wt(["switch", "pr:7"]);
  assert.equal(tip(box, "fix"), sha);
});
