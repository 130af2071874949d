// Whatever stops `wt remove` must stop every other command that removes a worktree.
import assert from "node:assert/strict";
import { join } from "node:path";
import { wtOnTerminal } from "../support/hooks.ts";
import { exists, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { addSubmodule, beforeGit, registered, tip } from "../support/scenes.ts";

const PRUNE = ["step", "prune", "--min-age=0s", "--foreground"];

/** Each makes a worktree that looks clean and finished, yet must stay. The pattern is the reason that is given. */
const TRAPS: Record<string, [reason: RegExp, set: (box: Sandbox, path: string) => unknown]> = {
  skipped: [/README\.md/, (box, path) => hideEdit(box, path, "--skip-worktree")],
  assumed: [/README\.md/, (box, path) => hideEdit(box, path, "--assume-unchanged")],
  nesting: [/lies inside/, (box, path) => box.git(["worktree", "add", "-q", "--detach", join(path, "ignored/in")])],
  stashing: [/submodule/, (box, path) => {
    box.git(["submodule", "update", "-q", "--init"], path);
    write(join(path, "sub/code.txt"), "stashed\n");
    box.git(["stash", "-q"], join(path, "sub"));
  }],
  locking: [/locked/, (box, path) => box.git(["worktree", "lock", path])],
};

function hideEdit(box: Sandbox, path: string, flag: string) {
  box.git(["update-index", flag, "README.md"], path);
  write(join(path, "README.md"), "hidden\n");
}

function setTraps(box: Sandbox) {
  addSubmodule(box);
  box.commit(box.repo, { ".gitignore": "ignored/\n" });
  for (const [name, [, set]] of Object.entries(TRAPS)) set(box, box.worktree(name));
}

function assertKept(box: Sandbox, names = Object.keys(TRAPS)) {
  for (const name of names) {
    const path = box.pathOf(name);
    assert.ok(exists(join(path, "README.md")) && registered(box).includes(path) && tip(box, name), name);
  }
}

test("prune passes over hidden work, foreign folders, paused work and the default branch", async (box) => {
  setTraps(box);
  box.git(["config", "status.showUntrackedFiles", "no"]);
  write(join(box.worktree("untracked"), "new.txt"), "");
  Deno.removeSync(box.worktree("cloned"), { recursive: true });
  box.git(["clone", "-q", box.repo, box.pathOf("cloned")]);
  box.git(["bisect", "start"], box.worktree("bisecting"));
  box.tryGit(["rebase", "--exec", "false", "HEAD~1"], box.worktree("rebasing"));
  box.worktree("tagged", { "a.txt": "a\n" });
  box.git(["tag", "tagged", "main"]);
  box.worktree("finished");
  box.git(["switch", "-q", "-c", "parked"]);
  box.git(["worktree", "add", "-q", box.pathOf("main"), "main"]);
  const env = { GIT_DIR: join(box.repo, ".git"), GIT_WORK_TREE: box.repo };
  await box.wt(PRUNE, { env });
  assertKept(box, [...Object.keys(TRAPS), "untracked", "cloned", "bisecting", "rebasing", "tagged", "main"]);
  assert.ok(tip(box, "parked") && !tip(box, "finished"));
});

test("merge lands the branch, but keeps a worktree with hidden work", async (box) => {
  setTraps(box);
  for (const [name, [reason]] of Object.entries(TRAPS)) {
    box.commit(box.pathOf(name), { [`${name}.txt`]: "work\n" });
    assert.match((await box.wt(["merge"], { cwd: box.pathOf(name) })).stderr, reason);
    assert.ok(exists(join(box.repo, `${name}.txt`)), name);
  }
  assertKept(box);
  for (const name of ["skipped", "assumed"]) assert.equal(read(join(box.pathOf(name), "README.md")), "hidden\n");
  assert.equal(read(join(box.repo, "README.md")), "hello\n");
});

test("the picker keeps a worktree with hidden work, and the main checkout", async (box) => {
  setTraps(box);
  await using terminal = await wtOnTerminal(box, ["switch"]);
  await terminal.waitFor("7/7");
  await terminal.press("M-x");
  await terminal.waitFor("never removed");
  for (const [name, [reason]] of Object.entries(TRAPS)) {
    await terminal.type(name);
    await terminal.waitFor(new RegExp(`» ${name}[^]*> \\+ ${name}`));
    await terminal.press("M-x");
    await terminal.waitFor(reason);
    await terminal.press(...Array(name.length).fill("BSpace"));
  }
  await terminal.press("Escape");
  await terminal.waitFor("exited with 0");
  assertKept(box);
}, { needs: ["tmux"] });

test("prune rescues the commits of a vanished detached worktree, and keeps a vanished rebase", async (box) => {
  const [detached, rebasing] = [join(box.root, "detached"), box.worktree("rebasing", { "a.txt": "a\n" })];
  box.git(["worktree", "add", "-q", "--detach", detached]);
  const commit = box.commit(detached, { "b.txt": "b\n" });
  box.tryGit(["rebase", "--exec", "false", "HEAD~1"], rebasing);
  for (const path of [detached, rebasing]) Deno.removeSync(path, { recursive: true });
  assert.ok((await box.wt(PRUNE)).stderr.includes(commit.slice(0, 7)));
  assert.equal(box.git(["for-each-ref", "--format=%(objectname)", "refs/wt-rescue/"]), commit);
  assert.deepEqual(registered(box), [box.repo, rebasing]);
});

test("switch, list, merge and relocate leave an unmounted worktree registered", async (box) => {
  const unmounted = box.worktree("unmounted");
  Deno.renameSync(unmounted, `${unmounted}.away`);
  const { path } = await box.json(["switch", "-c", "feature"]);
  box.commit(path, { "a.txt": "a\n" });
  await Promise.all([box.wt(["list"]), box.tryWt(["step", "relocate"])]);
  await box.wt(["merge"], { cwd: path });
  assert.deepEqual(registered(box), [box.repo, unmounted]);
});

test("a branch that is checked out while it is being judged is kept, with its config", async (box) => {
  box.worktree("feature", { "a.txt": "a\n" });
  box.commit(box.repo, { "a.txt": "a\n", "b.txt": "b\n" });
  box.git(["config", "branch.feature.description", "text"]);
  const raced = beforeGit(box, '*" diff-tree "*', `"$GIT" worktree add -qf '${box.root}/twin' feature`);
  await box.tryWt(["remove", "feature"]);
  raced();
  assert.ok(tip(box, "feature"));
  assert.equal(box.git(["config", "branch.feature.description"]), "text");
});

test("prune keeps everything when git's probes fail", async (box) => {
  box.worktree("clean");
  box.worktree("open", { "a.txt": "a\n" });
  box.commit(box.repo, { "b.txt": "b\n" });
  box.interceptGit(`case " $* " in *" status "*|*" diff-tree "*|*" merge-tree "*|*" patch-id "*) exit 128;; esac`);
  await box.tryWt(PRUNE);
  assertKept(box, ["clean", "open"]);
});

test("no step takes an empty name for the current worktree or the default branch", async (box) => {
  const cwd = box.worktree("feature", { "a.txt": "a\n" });
  const steps = [["squash"], ["rebase"], ["push"], ["diff"], ["promote"], ["relocate"], ["commit", "--branch"]];
  await Promise.all(
    [...steps, ["copy-ignored", "--to"]].map((step) => box.refuses(["step", ...step, ""], /empty/i, { cwd, code: 2 })),
  );
});

test("small ignored files come back with undo, whichever command removed them", async (box) => {
  box.commit(box.repo, { ".gitignore": ".env\n" });
  const cwd = box.worktree("feature");
  write(join(cwd, ".env"), "mine\n");
  for (const args of [["remove", "--foreground"], PRUNE, ["merge"]]) {
    await box.wt(args, { cwd });
    assert.ok(!exists(cwd));
    await box.wt(["undo", "--yes"]);
    assert.equal(read(join(cwd, ".env")), "mine\n", args.join(" "));
  }
});
