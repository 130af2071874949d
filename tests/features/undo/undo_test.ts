import assert from "node:assert/strict";
import { eventually, exists, read, test, write } from "../../support/sandbox.ts";
import { tip } from "../../support/scenes.ts";
import { Terminal } from "../../support/terminal.ts";
import { collectGarbage, everything, ignore, isEmpty } from "../../support/undo.ts";

function makeDirty(path: string) {
  write(`${path}/README.md`, "edited\r\n");
  write(`${path}/new dir/bïnary\n`, new Uint8Array([0, 255, 13, 10]), 0o700);
  write(`${path}/shared`, "for all\n", 0o666);
  write(`${path}/.env`, "KEY=1\n", 0o600);
  Deno.symlinkSync("nowhere", `${path}/link`);
}

test("a forced removal comes back whole after git gc, unless its path is taken", async (box) => {
  box.origin();
  ignore(box, ".env");
  const path = box.worktree("topic", { "a": "a\n", "gone": "gone\n" });
  box.git(["branch", "-u", "origin/main", "topic"]);
  await box.wt(["config", "state", "marker", "set", "busy"], { cwd: path });
  await box.wt(["config", "state", "vars", "set", "port=1"], { cwd: path });
  write(`${path}/a`, "staged\n");
  box.git(["add", "a"], path);
  write(`${path}/a`, "unstaged\n");
  Deno.removeSync(`${path}/gone`);
  makeDirty(path);
  const before = everything(box, path);
  assert.match((await box.wt(["remove", "-f", "-D", "topic"])).stderr, /wt undo/);
  await eventually("the trash is empty", () => isEmpty(`${box.repo}/.git/wt/trash`));
  collectGarbage(box);
  write(`${path}/mine`, "mine");
  await box.refuses(["undo"], /is taken/);
  assert.deepEqual([tip(box, "topic"), read(`${path}/mine`)], [undefined, "mine"]);
  Deno.removeSync(path, { recursive: true });
  assert.deepEqual((await box.json(["undo"])).not_restored, []);
  assert.deepEqual(everything(box, path), before);
  assert.equal(box.git(["for-each-ref", "refs/wt/"]), "");
});

test("a merge is undone on both sides, but not over a newer commit or newer work", async (box) => {
  box.origin();
  ignore(box, ".env");
  const path = box.worktree("topic", { "a": "a\n" });
  box.commit(box.repo, { "b": "b\n" });
  makeDirty(path);
  write(`${box.repo}/b`, "the target's own\n");
  const before = everything(box, path, box.repo);
  await box.wt(["merge", "-m", "Land"], { cwd: path });
  box.git(["push", "-q", "origin", "main:published"]);
  const refusal = async (reason: RegExp) => {
    const state = everything(box, box.repo);
    await box.refuses(["undo"], reason);
    assert.deepEqual([everything(box, box.repo), exists(path)], [state, false]);
  };
  box.git(["commit", "-q", "--allow-empty", "-m", "On top"]);
  await refusal(/main has moved/);
  box.git(["reset", "-q", "--soft", "HEAD~"]);
  write(`${box.repo}/a`, "newer\n");
  await refusal(/newer work/);
  write(`${box.repo}/a`, "a\n");
  await eventually("the trash is empty", () => isEmpty(`${box.repo}/.git/wt/trash`));
  collectGarbage(box);
  assert.match((await box.wt(["undo"])).stderr, /leave main have been pushed/);
  assert.deepEqual(everything(box, path, box.repo), before);
});

test("commit, squash, rebase, push and prune are undone one after the other", async (box) => {
  const path = box.worktree("topic", { "a": "a\n" });
  box.commit(box.repo, { "b": "b\n" });
  box.origin();
  write(`${path}/c`, "c\n");
  const states = [];
  for (const step of [["commit", "-m", "C"], ["squash", "-m", "All"], ["rebase"], ["push"]]) {
    states.unshift(everything(box, path, box.repo));
    await box.wt(["step", ...step], { cwd: path });
  }
  states.unshift(everything(box, path, box.repo));
  await box.wt(["step", "prune", "--min-age=0s", "--yes"]);
  assert.ok(!exists(path));
  for (const state of states) {
    assert.doesNotMatch((await box.wt(["undo"])).stderr, /pushed/);
    assert.deepEqual(everything(box, path, box.repo), state);
  }
  await box.refuses(["undo"], /nothing to undo/);
});

test("a commit on a detached HEAD or an unborn branch is undone", async (box) => {
  for (const start of [["--detach"], ["--orphan", "unborn"]]) {
    box.git(["checkout", "-q", ...start]);
    write(`${box.repo}/new`, "new\n");
    const before = everything(box, box.repo);
    await box.wt(["step", "commit", "-m", "New"]);
    await box.wt(["undo"]);
    assert.deepEqual(everything(box, box.repo), before);
  }
});

test("undo asks on a terminal, after removing the folder that the shell stood in", async (box) => {
  const path = box.worktree("topic", { "a": "a\n" });
  const script = `wt remove -D --foreground; cd "${box.repo}"; wt undo; echo "first=$?"; read go; wt undo`;
  await using terminal = await Terminal.start(box, ["sh", "-c", script], { cwd: path });
  await terminal.waitFor(/bring back the branch topic[^]*\[y\/N\]|first=/);
  assert.match(await terminal.screen(), /\[y\/N\]/);
  await terminal.enter("n");
  await terminal.waitFor("first=1");
  assert.ok(!exists(path));
  await terminal.press("Enter");
  await terminal.waitFor(/first=1[^]*\[y\/N\]/);
  await terminal.enter("y");
  assert.equal(await terminal.exitCode(), 0);
  assert.equal(read(`${path}/a`), "a\n");
}, { needs: ["tmux"] });

test("an alias named undo wins", async (box) => {
  write(box.userConfig, `[aliases]\nundo = "echo mine"\n`);
  assert.equal((await box.wt(["undo"])).stdout, "mine\n");
});

test("an edit made while a merge runs is newer work, which undo does not overwrite", async (box) => {
  const cwd = box.worktree("feature");
  write(`${cwd}/notes.txt`, "first\n");
  write(box.userConfig, 'pre-merge = "echo second > notes.txt"\n');
  await box.wt(["merge"], { cwd });
  await box.wt(["undo"]);
  assert.deepEqual([read(`${cwd}/notes.txt`), box.git(["status", "--porcelain"], cwd)], ["second\n", "?? notes.txt"]);
  await box.wt(["undo", "--redo"]);
  assert.deepEqual([read(`${cwd}/notes.txt`), box.git(["show", "feature:notes.txt"])], ["second\n", "first"]);
});
