import assert from "node:assert/strict";
import { join } from "node:path";
import { COMPAT, eventuallyNoted, PROJECT_FILE } from "../../support/hooks.ts";
import { read, test, write } from "../../support/sandbox.ts";
import { subjects, tip } from "../../support/scenes.ts";

test("a merge and a commit by name obey the hooks of that worktree", async (box) => {
  const path = box.worktree("a", { [PROJECT_FILE]: 'pre-merge = "exit 3"' });
  await box.refuses(["merge", "-b", "a", "--yes"], /pre-merge project/, { code: 3 });
  write(join(path, PROJECT_FILE), 'pre-commit = "exit 4"');
  await box.refuses(["step", "commit", "-b", "a", "--yes"], /pre-commit project/, { code: 4 });
  assert.deepEqual(subjects(box), ["Start"]);
});

test("pre-commit gates a branch of one commit, and what it writes goes in", async (box) => {
  const cwd = box.worktree("a", { a: "a" });
  write(box.userConfig, 'pre-commit = "false"');
  await box.refuses(["merge"], /pre-commit/, { cwd });
  write(box.userConfig, 'pre-commit = "echo formatted >a"');
  await box.wt(["merge"], { cwd });
  assert.deepEqual([subjects(box).length, read(join(box.repo, "a"))], [2, "formatted\n"]);
});

test("under compat a merge answers, words its commit and fails as Worktrunk's does", async (box) => {
  const options = { cwd: box.worktree("a"), env: COMPAT };
  for (const name of ["x", "y", "z"]) write(join(options.cwd, name), name);
  const { committed, squashed } = await box.json(["merge", "--no-remove"], options);
  assert.deepEqual([committed, squashed, subjects(box)[0]], [false, true, "Changes to x, y & z"]);
  write(box.userConfig, 'pre-remove = "touch report"\npost-merge = "echo {{ branch }} >>~/notes"');
  await box.refuses(["merge"], /report[^]*has landed/, options);
  assert.equal((await box.json(["merge"], { env: COMPAT })).removed, false);
  assert.deepEqual(await eventuallyNoted(box, 1), ["main"]);
});

test("the steps name their outcomes", async (box) => {
  const cwd = box.worktree("a");
  const outcome = async (...args: string[]) => (await box.json(["step", ...args], { cwd })).outcome;
  assert.deepEqual([await outcome("squash"), await outcome("push")], ["no_commits_ahead", "up_to_date"]);
  box.commit(cwd, { x: "x" });
  assert.equal(await outcome("squash"), "already_single_commit");
  box.commit(cwd, { x: null });
  assert.equal(await outcome("squash"), "no_net_changes");
  box.commit(cwd, { x: "x" });
  box.commit(box.repo, { m: "m" });
  assert.deepEqual([await outcome("rebase"), await outcome("rebase")], ["rebased", "up_to_date"]);
  const { commits, merge_sha } = await box.json(["step", "push", "--no-ff"], { cwd });
  assert.deepEqual([commits, merge_sha, await outcome("rebase")], [1, tip(box, "main"), "fast_forwarded"]);
});

test("a rebase flattens a merge of the target's upstream, and rewrites none of that", async (box) => {
  const published = box.commit(box.repo, { u: "u" });
  box.origin();
  box.git(["reset", "-q", "--hard", "HEAD^"]);
  const cwd = box.worktree("a", { a: "a" });
  box.git(["merge", "-q", "--no-edit", "origin/main"], cwd);
  await box.wt(["step", "rebase"], { cwd });
  assert.deepEqual([box.sha("a^"), box.sha("a^2")], [published, undefined]);
});

test("a detached worktree is rebased, pushed, and put back by undo, also from a conflict", async (box) => {
  const cwd = box.worktree("a", { a: "a" });
  box.git(["switch", "-q", "--detach"], cwd);
  box.commit(box.repo, { m: "m" });
  await box.wt(["step", "rebase"], { cwd });
  await box.wt(["step", "push"], { cwd });
  assert.deepEqual(subjects(box), ["Change a", "Change m", "Start"]);
  for (let count = 0; count < 2; count++) await box.wt(["undo"]);
  assert.equal(box.sha("HEAD", cwd), tip(box, "a"));
  box.commit(box.repo, { a: "other" });
  await box.refuses(["step", "rebase"], /conflict in a/, { cwd });
  await box.wt(["undo"]);
  assert.deepEqual([box.sha("HEAD", cwd), box.git(["status", "-s"], cwd)], [tip(box, "a"), ""]);
});
