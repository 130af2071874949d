import assert from "node:assert/strict";
import { isValidBranchName } from "../../../lib/git/refs.ts";
import { branchNameFor } from "../../../lib/features/create/branch_name.ts";
import * as fc from "npm:fast-check@5.0.1";
import { noted, wtOnTerminal } from "../../support/hooks.ts";
import { exists, read, test, write } from "../../support/sandbox.ts";
import { destination, tip } from "../../support/scenes.ts";

Deno.test("words become a branch name", () => {
  const names = {
    "fix login error": "fix/login-error",
    "auth system": "feature/auth-system",
    "Fix: the user's $(name)!": "fix/the-users-name",
    "docs": "feature/docs",
    "release 1.2..3": "release/1.2-3",
    "chore update yarn.lock": "chore/update-yarn-lock",
    "fix/login error": "fix/login-error",
    "team/JIRA-12": "team/JIRA-12",
    "größe 日本語": "feature/größe-日本語",
  };
  for (const [words, name] of Object.entries(names)) assert.equal(branchNameFor(words.split(" ")), name);
  assert.throws(() => branchNameFor(["fix", "?!"]), /no letter or digit/);
  const piece = fc.constantFrom("a", ".", "..", "/", "-", " ", ".lock", "@{", "fix", "\n", "É");
  fc.assert(
    fc.property(fc.array(piece), (pieces) => isValidBranchName(branchNameFor([pieces.join(""), "x", pieces.join("")]))),
    { seed: 1, numRuns: 3000 },
  );
});

test("create enters a new branch, and reuses a local or a remote one", async (box) => {
  box.origin();
  assert.equal(await destination(box, ["create", "fix", "login", "error"]), box.pathOf("fix/login-error"));
  assert.equal((await box.json(["create", "fix login error"])).action, "existing");
  await box.refuses(["create", "-c", "fix login error"], /already exists/);
  const commit = box.commit(box.pathOf("fix/login-error"), { a: "a" });
  box.git(["push", "-q", "origin", "fix/login-error:feature/auth"]);
  assert.equal((await box.json(["create", "auth"])).from_remote, "origin/feature/auth");
  assert.equal(tip(box, "feature/auth"), commit);
  const { stdout } = await box.wt(["create", "more", "-b", "feature/auth", "-x", "cat", "--", "a"]);
  assert.equal(stdout, "a");
  write(box.userConfig, '[aliases]\ncreate = "echo mine"\n');
  assert.equal((await box.wt(["create", "other"])).stdout, "mine\n");
});

test("create installs a real npm project's dependencies", async (box) => {
  write(`${box.root}/package/package.json`, '{"name":"left","version":"1.0.0"}');
  await box.run("tar", ["-czf", `${box.repo}/left.tgz`, "package"], { cwd: box.root });
  write(`${box.repo}/package.json`, '{"name":"app","dependencies":{"left":"file:left.tgz"}}');
  write(`${box.home}/.npmrc`, "offline=true\naudit=false\nupdate-notifier=false\n");
  assert.equal((await box.run("npm", ["install", "--package-lock-only"])).code, 0);
  box.commit(box.repo, {});
  const { path, install } = await box.json(["create", "fix", "login", "error", "--yes"]);
  assert.deepEqual(install, [{ command: "npm ci", outcome: "installed" }]);
  assert.match(read(`${path}/node_modules/left/package.json`), /"left"/);
}, { needs: ["npm"] });

test("an install needs approval, yields to hooks, and may fail", async (box) => {
  for (const name of ["pnpm", "npm", "cargo"]) box.program(name, `echo ${name} >>~/notes; [ ${name} = cargo ]`);
  box.commit(box.repo, { "pnpm-lock.yaml": "", "package-lock.json": "", "Cargo.lock": "" });
  assert.match((await box.wt(["create", "unasked"])).stderr, /not installed.*no terminal/);
  await box.wt(["create", "one", "--yes", "--no-install"]);
  await box.wt(["create", "two", "--yes", "--no-hooks"]);
  await box.wt(["create", "three", "--yes", "--config-set", 'pre-start="true"']);
  assert.deepEqual(noted(box), []);
  await using terminal = await wtOnTerminal(box, ["create", "asked"]);
  await terminal.waitFor("Allow, and remember?");
  await terminal.enter("y");
  assert.match(await terminal.waitFor("wt exited with 0"), /pnpm install.* failed with exit code 1/);
  assert.ok(exists(box.pathOf("feature/asked")));
  write(`${box.repo}/.config/wt.toml`, "");
  await box.wt(["config", "approvals", "clear", "--stale"]);
  await box.wt(["create", "remembered"]);
  assert.deepEqual(noted(box), ["pnpm", "cargo", "pnpm", "cargo"]);
}, { needs: ["tmux"] });

test("an ignored .env that the new worktree lacks is mentioned", async (box) => {
  write(`${box.repo}/.env`, "A=1\n");
  assert.doesNotMatch((await box.wt(["create", "untracked"])).stderr, /copy-ignored/);
  write(`${box.repo}/.git/info/exclude`, ".env\n");
  assert.match((await box.wt(["create", "ignored"])).stderr, /ignored \.env.*\n.*wt step copy-ignored/);
  write(box.userConfig, 'pre-start = "wt step copy-ignored"\n');
  assert.doesNotMatch((await box.wt(["create", "copied"])).stderr, /lacks/);
});

test("create says so if the word is itself a branch, which it does not reuse", async (box) => {
  box.git(["branch", "search"]);
  assert.match((await box.wt(["create", "search"])).stderr, /feature\/search is a new branch[^]*`wt switch search`/);
  assert.doesNotMatch((await box.wt(["create", "team/other"])).stderr, /is a new branch/);
});
