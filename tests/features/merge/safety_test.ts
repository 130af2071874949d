import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, type Sandbox, test, write } from "../../support/sandbox.ts";
import {
  beforeGit,
  conflicting,
  gitHook,
  pauseRebase,
  publish,
  snapshot,
  subjects,
  tip,
} from "../../support/scenes.ts";

/** A worktree with two commits, so that landing it squashes. */
function squashable(box: Sandbox, branch = "feature", files: Record<string, string> = { "two.txt": "2\n" }) {
  const path = box.worktree(branch, { "one.txt": `${branch}\n` });
  box.commit(path, files);
  return path;
}

async function refusedUnchanged(box: Sandbox, cwd: string, message: RegExp) {
  const state = () => [snapshot(box, cwd), snapshot(box, box.repo)];
  const before = state();
  await box.refuses(["merge"], message, { cwd });
  assert.deepEqual(state(), before);
}

test("a squash that git's hook rejects leaves the branch and its index as they were", async (box) => {
  const cwd = squashable(box);
  write(join(cwd, "staged.txt"), "staged\n");
  box.git(["add", "."], cwd);
  write(join(cwd, "staged.txt"), "edited since\n");
  write(join(cwd, "new.txt"), "new\n");
  gitHook(box, "pre-commit", "echo hook-said-no >&2; exit 1");
  await refusedUnchanged(box, cwd, /hook-said-no/);
});

test("Ctrl-C during the squash restores the branch and exits 130", async (box) => {
  const cwd = squashable(box);
  const before = snapshot(box, cwd);
  gitHook(box, "pre-commit", 'touch "$HOME/waiting"; exec sleep 30');
  const { pid, result } = box.start(join(box.bin, "wt"), ["merge"], { cwd });
  await eventually("the hook runs", () => exists(join(box.home, "waiting")));
  Deno.kill(-pid, "SIGINT");
  assert.equal((await result).code, 130);
  assert.deepEqual(snapshot(box, cwd), before);
});

test("a source with conflicts or a paused operation is refused", async (box) => {
  const cwd = conflicting(box, "feature");
  box.tryGit(["merge", "main"], cwd);
  await refusedUnchanged(box, cwd, /merge|conflict/i);
  box.git(["merge", "--abort"], cwd);
  pauseRebase(box, cwd);
  await refusedUnchanged(box, cwd, /rebas/i);
});

test("every kind of unmerged path is refused, even with no operation in progress", async (box) => {
  const cwd = squashable(box);
  const blob = box.sha("main:README.md");
  for (const stages of ["1", "2", "3", "12", "13", "23", "123"]) {
    box.git(["read-tree", "--reset", "HEAD"], cwd);
    const input = [...stages].map((stage) => `100644 ${blob} ${stage}\tclash.txt\n`).join("");
    await box.run("git", ["update-index", "--index-info"], { cwd, input });
    await box.refuses(["merge"], /clash\.txt|conflict/i, { cwd });
  }
  assert.deepEqual(subjects(box), ["Start"]);
});

test("a target in the middle of an operation is refused", async (box) => {
  box.commit(box.repo, { "main.txt": "m\n" });
  const cwd = squashable(box);
  pauseRebase(box, box.repo);
  await refusedUnchanged(box, cwd, /rebas/i);
  box.git(["rebase", "--abort"]);
  box.git(["revert", "--no-commit", "HEAD"]);
  await refusedUnchanged(box, cwd, /revert/i);
});

test("the squash leaves out published commits that the local target lacks", async (box) => {
  box.origin();
  const published = publish(box, { "theirs.txt": "theirs\n" });
  const cwd = box.worktree("feature");
  box.git(["merge", "-q", published], cwd);
  for (const name of ["one", "two"]) box.commit(cwd, { [name]: name });
  await box.wt(["merge", "-m", "Mine"], { cwd });
  assert.deepEqual([subjects(box), box.sha("main^")], [["Mine", "Published", "Start"], published]);
});

test("a target diverged from its upstream refuses only a branch that holds upstream commits", async (box) => {
  box.origin();
  const cwd = box.worktree("feature");
  box.git(["merge", "-q", publish(box, { "theirs.txt": "theirs\n" })], cwd);
  box.commit(cwd, { "mine.txt": "mine\n" });
  box.commit(box.repo, { "local.txt": "local\n" }, "Local");
  await refusedUnchanged(box, cwd, /origin\/main/);
  await box.wt(["merge", "-m", "Apart"], { cwd: squashable(box, "apart") });
  assert.deepEqual(subjects(box), ["Apart", "Local", "Start"]);
});

test("uncommitted work in the target stays as it was, staged or not, and so does the stash", async (box) => {
  const cwd = squashable(box);
  write(join(box.repo, "README.md"), "stashed\n");
  box.git(["stash", "-q"]);
  write(join(box.repo, "README.md"), "staged\n");
  box.git(["add", "."]);
  write(join(box.repo, "README.md"), "unstaged\n");
  write(join(box.repo, "notes.txt"), "notes\n");
  const state = () => [["status", "-s"], ["diff"], ["diff", "--cached"], ["stash", "list"]].map((a) => box.git(a));
  const before = state();
  await box.wt(["merge"], { cwd });
  assert.deepEqual([state(), read(join(box.repo, "two.txt"))], [before, "2\n"]);
});

const overlaps: Record<string, [file: string, prepare?: (box: Sandbox) => void]> = {
  "an edited file": ["README.md"],
  "an untracked file": ["docs/new.txt"],
  "an untracked file in place of a folder": ["docs"],
  "an ignored file": ["docs/new.txt", (box) => write(join(box.repo, ".git/info/exclude"), "docs/\n")],
  "an edit hidden by skip-worktree": ["README.md", (box) => box.git(["update-index", "--skip-worktree", "README.md"])],
};

for (const [what, [file, prepare]] of Object.entries(overlaps)) {
  test(`merge refuses, before squashing, to overwrite ${what} in the target`, async (box) => {
    const cwd = squashable(box, "feature", { "README.md": "landed\n", "docs/new.txt": "landed\n" });
    prepare?.(box);
    write(join(box.repo, file), "precious\n");
    await refusedUnchanged(box, cwd, new RegExp(file.split("/")[0] ?? ""));
    assert.equal(read(join(box.repo, file)), "precious\n");
  });
}

test("the branch's uncommitted work counts as overlap too", async (box) => {
  const cwd = squashable(box);
  write(join(cwd, "README.md"), "ours\n");
  write(join(box.repo, "README.md"), "theirs\n");
  await refusedUnchanged(box, cwd, /README\.md/);
});

test("a file that appears in the target during the merge survives, and the target is rolled back", async (box) => {
  const cwd = squashable(box);
  gitHook(box, "post-commit", `echo precious > '${box.repo}/two.txt'`);
  await box.refuses(["merge"], /two\.txt/, { cwd });
  assert.deepEqual([subjects(box), box.git(["status", "-s"])], [["Start"], "?? two.txt"]);
  assert.deepEqual([read(join(box.repo, "two.txt")), exists(cwd)], ["precious\n", true]);
});

test("a commit that reaches the target during the merge is not lost", async (box) => {
  const cwd = box.worktree("feature", { "a.txt": "a\n" });
  const raced = beforeGit(
    box,
    '*" update-ref "*',
    `cd '${box.repo}' && echo r > raced.txt && "$GIT" add raced.txt && "$GIT" commit -m Raced`,
  );
  const { code } = await box.tryWt(["merge"], { cwd });
  raced();
  assert.ok(subjects(box).includes("Raced"));
  assert.equal(box.git(["status", "-s"]), "");
  assert.ok(exists(join(code === 0 ? box.repo : cwd, "a.txt")));
});

test("work written to the worktree during the merge keeps it from being removed", async (box) => {
  const cwd = squashable(box);
  gitHook(box, "post-commit", "echo late > late.txt");
  assert.equal((await box.json(["merge"], { cwd })).removed, false);
  assert.ok(exists(join(cwd, "late.txt")) && exists(join(box.repo, "two.txt")) && tip(box, "feature"));
});

test("merge never removes the primary worktree, the default branch or a locked worktree", async (box) => {
  const locked = squashable(box, "locked");
  box.git(["worktree", "lock", locked]);
  assert.equal((await box.json(["merge"], { cwd: locked })).removed, false);
  box.git(["switch", "-q", "-c", "feature"]);
  box.commit(box.repo, { "a.txt": "a\n" });
  assert.equal((await box.json(["merge"])).removed, false);
  assert.equal(tip(box, "main"), tip(box, "feature"));
  box.git(["worktree", "add", "-q", box.pathOf("main"), "main"]);
  box.commit(box.pathOf("main"), { "b.txt": "b\n" });
  await box.wt(["merge", "feature", "--no-squash"], { cwd: box.pathOf("main") });
  assert.ok(exists(join(box.repo, "b.txt")) && exists(locked) && tip(box, "main"));
});

test("merging the target into itself removes nothing", async (box) => {
  const cwd = squashable(box);
  const before = snapshot(box, cwd);
  await box.tryWt(["merge", "feature"], { cwd });
  assert.deepEqual(snapshot(box, cwd), before);
});

test("backups of a/b and a-b stay apart, and an old backup of a does not block a/b", async (box) => {
  const tips = new Map<string, string | undefined>();
  for (const branch of ["a", "a/b", "a-b"]) {
    const cwd = squashable(box, branch, { [`${tips.size}.txt`]: branch });
    tips.set(branch, box.sha("HEAD^{tree}", cwd));
    await box.wt(["merge"], { cwd });
  }
  for (const branch of ["a/b", "a-b"]) assert.equal(box.sha(`refs/wt-backup/${branch}^{tree}`), tips.get(branch));
});
