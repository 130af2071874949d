// Commands that would seem to work, and leave a wrong result.
import assert from "node:assert/strict";
import { join } from "node:path";
import { noted } from "../support/hooks.ts";
import { exists, read, test, write } from "../support/sandbox.ts";
import { gitHook, registered, subjects, tip } from "../support/scenes.ts";
import { everything } from "../support/undo.ts";

test("the default branch is never squashed or rebased, and git's habit gets the right command", async (box) => {
  box.worktree("topic", { a: "a" });
  for (const name of ["b", "c"]) box.commit(box.repo, { [name]: name });
  const before = everything(box, box.repo);
  await box.refuses(["merge", "topic"], /wt merge --branch topic/);
  await box.refuses(["merge", "topic", "--no-squash"], /never rebased/);
  await box.refuses(["merge", "topic", "--branch", "main"], /never squashed/);
  await box.refuses(["step", "squash", "topic"], /never squashed/);
  await box.refuses(["step", "rebase", "topic"], /never rebased/);
  assert.deepEqual(everything(box, box.repo), before);
});

test("a branch with a second worktree moves only if that one follows", async (box) => {
  const cwd = box.worktree("topic", { a: "a" });
  const [twin, second] = [join(box.root, "twin"), join(box.root, "second")];
  box.commit(box.repo, { b: "b" });
  box.git(["worktree", "add", "-qf", twin, "topic"]);
  box.git(["worktree", "add", "-qf", second, "main"]);
  write(join(cwd, "new"), "new");
  for (const args of [["merge"], ["step", "commit"], ["step", "squash"], ["step", "rebase"]]) {
    await box.refuses(args, /also checked out at.*twin/, { cwd });
  }
  box.git(["switch", "-q", "--detach"], twin);
  await box.wt(["merge"], { cwd });
  assert.deepEqual([read(join(second, "new")), box.git(["status", "-s"], second)], ["new", ""]);
  await box.wt(["undo"]);
  assert.deepEqual([exists(join(second, "new")), box.git(["status", "-s"], second)], [false, ""]);
});

test("a nested repository is not committed or landed as a bare gitlink, but a submodule is", async (box) => {
  const cwd = box.worktree("topic");
  box.git(["init", "-q", "lib"], cwd);
  box.commit(join(cwd, "lib"), { code: "code" });
  for (const args of [["merge"], ["step", "commit"]]) await box.refuses(args, /without its files: lib/, { cwd });
  assert.equal(box.git(["status", "-s"], cwd), "?? lib/");
  box.commit(cwd, {}, "By hand");
  for (const args of [["merge"], ["step", "push"]]) await box.refuses(args, /without its files: lib/, { cwd });
  box.commit(cwd, { ".gitmodules": '[submodule "lib"]\npath = lib\nurl = ./lib\n' });
  await box.wt(["step", "push"], { cwd });
});

test("a worktree whose folder has moved keeps its staged work, and its branch does not move", async (box) => {
  const [path, cwd] = [box.worktree("release"), box.worktree("topic", { a: "a" })];
  write(join(path, "draft"), "draft");
  box.git(["add", "draft"], path);
  Deno.renameSync(path, `${path}.away`);
  await box.wt(["step", "prune", "--min-age=0s"]);
  await box.refuses(["remove", "release"], /staged work: draft[^]*git worktree repair/);
  for (const args of [["step", "push"], ["merge"]]) await box.refuses([...args, "release"], /missing/, { cwd });
  await box.wt(["remove", "--force", "release"]);
  assert.ok(!registered(box).includes(path));
  await box.wt(["undo"]);
  box.git(["worktree", "repair", `${path}.away`]);
  assert.equal(box.git(["status", "-s"], `${path}.away`), "A  draft");
});

test("a conflict that a hook leaves is not committed", async (box) => {
  const cwd = box.worktree("topic");
  write(join(cwd, "README.md"), "parked\n");
  box.git(["stash", "-q"], cwd);
  box.commit(cwd, { "README.md": "committed\n" });
  write(join(cwd, "new"), "new");
  write(box.userConfig, 'pre-commit = "git reset -q; git stash apply -q || true"\n');
  await box.refuses(["merge"], /unresolved conflicts.*README/, { cwd });
  assert.equal(box.git(["log", "--branches", "-G^<<<<<<<"]), "");
});

test("git's hooks see a squash whole and on its branch, while the branch stays where it was", async (box) => {
  const cwd = box.worktree("topic", { a: "a" });
  const old = box.commit(cwd, { b: "b" });
  const staged = "git diff --cached --name-only";
  gitHook(
    box,
    "pre-commit",
    `echo $(git branch --show-current; git rev-parse topic; ${staged}) >>~/notes; echo >c; git add c`,
  );
  await box.wt(["step", "squash", "-m", "Both"], { cwd });
  assert.deepEqual(noted(box), [`topic ${old} a b`]);
  assert.deepEqual([box.git(["status", "-s"], cwd), box.git(["diff", "--name-only", "main", "topic"])], [
    "",
    "a\nb\nc",
  ]);
  assert.deepEqual([box.sha("ORIG_HEAD", cwd), box.git(["for-each-ref", "refs/worktree"], cwd)], [old, ""]);
});

const AGENT = "env -u GIT_DIR -u GIT_INDEX_FILE -u GIT_REPLACE_REF_BASE git -c core.hooksPath=none";
const COMMITS_LATE = `echo late >late; ${AGENT} add late; ${AGENT} commit -qm Late`;

const WAITS: Record<string, (script: string) => [config: string, gitHookName?: string]> = {
  "wt's pre-commit hook": (script) => [`pre-commit = '${script}'`],
  "the commit message": (script) => [`commit.generation.command = '${script}; echo Message'`],
  "git's pre-commit hook": () => ["", "pre-commit"],
  "git's pre-rebase hook": () => ["", "pre-rebase"],
};

for (const [wait, arrange] of Object.entries(WAITS)) {
  test(`a commit that an agent makes during ${wait} stays on its branch, and does not land`, async (box) => {
    const cwd = box.worktree("topic", { a: "a" });
    box.commit(cwd, { b: "b" });
    const main = box.commit(box.repo, { ahead: "ahead" });
    const [config, hook] = arrange(COMMITS_LATE);
    write(box.userConfig, config);
    if (hook) gitHook(box, hook, COMMITS_LATE);
    await box.refuses(["merge"], /another commit|changed while/, { cwd });
    await box.tryWt(["undo"]);
    assert.deepEqual([subjects(box, "topic")[0], tip(box, "main"), box.git(["status", "-s"], cwd)], ["Late", main, ""]);
  });
}

test("a commit made during pre-merge keeps its worktree, and --partial takes back the landing alone", async (box) => {
  const cwd = box.worktree("topic", { a: "a" });
  const main = box.commit(box.repo, { ahead: "ahead" });
  write(box.userConfig, `pre-merge = '${COMMITS_LATE}'`);
  assert.equal((await box.json(["merge"], { cwd })).removed, false);
  const late = tip(box, "topic");
  await box.refuses(["undo"], /topic has moved[^]*--partial/);
  assert.match((await box.json(["undo", "--partial"])).left[0], /topic has moved/);
  assert.deepEqual([tip(box, "main"), tip(box, "topic"), box.git(["status", "-s"])], [main, late, ""]);
});
