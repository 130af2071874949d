import assert from "node:assert/strict";
import { join } from "node:path";
import { test, write } from "../../support/sandbox.ts";
import { conflicting, listed, pauseRebase, publish, SCHEMA_2, tip } from "../../support/scenes.ts";

test("both JSON schemas describe a worktree's commit, changes and distance", async (box) => {
  box.commit(box.repo, { "gone.txt": "gone\n", "old.txt": "moved\n" });
  const path = box.worktree("feature");
  const sha = box.commit(path, { "a.txt": "1\n2\n" }, "Add a");
  box.commit(box.repo, { "b.txt": "b\n" });
  box.git(["mv", "old.txt", "new.txt"], path);
  Deno.removeSync(join(path, "gone.txt"));
  write(join(path, "a.txt"), "1\n2\n3\n4\n");
  write(join(path, "untracked.txt"), "");
  box.git(["config", "worktrunk.history", "main"]);
  const timestamp = Number(box.git(["log", "-1", "--format=%ct", sha]));
  const short_sha = box.git(["rev-parse", "--short", sha]);
  const diff = { added: 2, deleted: 1 };
  const changes = { staged: true, modified: true, untracked: true, renamed: true, deleted: true, diff };
  const distance = { ahead: 1, behind: 1, diff: { added: 2, deleted: 0 } };

  const one = await listed(box, [], { cwd: path });
  const row = one("feature");
  assert.deepEqual([row.path, row.kind, row.is_main, row.is_current], [path, "worktree", false, true]);
  assert.deepEqual(row.commit, { sha, short_sha, message: "Add a", timestamp });
  assert.deepEqual([row.working_tree, row.main], [changes, distance]);
  assert.deepEqual([row.ahead, row.uncommitted_changes, row.symbols], [1, 4, "+!?↕"]);
  for (const key of ["remote", "ci", "integration_reason", "operation_state", "url"]) assert.ok(!(key in row), key);
  assert.deepEqual([one("main").is_main, one("main").is_previous, one("main").main], [true, true, undefined]);

  const { items: [item], ...head } = await box.json(["list", ...SCHEMA_2], { cwd: path });
  assert.deepEqual([head.schema, head.repo.default_branch], [2, "main"]);
  assert.deepEqual(head.collected, { ci: false, summary: false });
  assert.deepEqual([item.branch, item.head.sha, item.head.subject], ["feature", sha, "Add a"]);
  assert.match(item.head.committed_at, /^\d{4}-\d\d-\d\dT[\d:.]+Z$/);
  assert.equal(Date.parse(item.head.committed_at), timestamp * 1000);
  assert.deepEqual([item.worktree.path, item.worktree.main, item.worktree.current], [path, false, true]);
  assert.deepEqual(item.worktree.changes, { ...changes, conflicted: false });
  for (const [key, value] of Object.entries({ ...distance, orphan: false, merge_conflicts: false })) {
    assert.deepEqual(item.default_branch[key], value, key);
  }
  assert.deepEqual([item.display.state, item.display.symbols], ["diverged", "+!?↕"]);
});

test("each relation to the default branch has its state and symbol", async (box) => {
  box.worktree("integrated");
  write(join(box.worktree("behind"), "new.txt"), "");
  box.worktree("diverged", { "a.txt": "a\n" });
  conflicting(box, "would_conflict");
  box.worktree("empty");
  write(join(box.worktree("same_commit"), "new.txt"), "");
  box.worktree("ahead", { "b.txt": "b\n" });
  box.git(["branch", "orphan", box.git(["commit-tree", "-m", "Apart", "ahead^{tree}"])]);
  const row = await listed(box, ["--branches"]);
  assert.deepEqual([row("main").main_state, row("main").symbols], ["is_main", "^"]);
  const expected = {
    integrated: "⊂",
    behind: "?↓",
    diverged: "↕",
    would_conflict: "✗",
    empty: "_",
    same_commit: "?–",
    ahead: "↑",
    orphan: "/∅",
  };
  for (const [state, symbols] of Object.entries(expected)) {
    assert.deepEqual([row(state).main_state, row(state).symbols], [state, symbols]);
  }
});

test("operations in progress show on the row of their branch", async (box) => {
  box.tryGit(["merge", "main"], conflicting(box, "conflicts"));
  pauseRebase(box, box.worktree("rebase", { "a.txt": "a\n" }));
  box.git(["merge", "--no-commit", "--no-ff", "rebase"], box.worktree("merge"));
  box.git(["revert", "--no-commit", "HEAD"], box.worktree("revert", { "b.txt": "b\n" }));
  box.tryGit(["cherry-pick", "main"], box.worktree("cherry_pick"));
  box.git(["bisect", "start"], box.worktree("bisect"));
  const row = await listed(box);
  const expected = { conflicts: "✘", rebase: "⤴", merge: "⤵", revert: "↻", cherry_pick: "↻", bisect: "↻" };
  for (const [state, symbol] of Object.entries(expected)) {
    assert.equal(row(state).operation_state, state);
    assert.ok(row(state).symbols.includes(symbol), row(state).symbols);
  }
  const item = await listed(box, SCHEMA_2);
  assert.deepEqual([item("rebase").worktree.operation, item("conflicts").worktree.changes.conflicted], [
    "rebase",
    true,
  ]);
});

test("locked, missing, misplaced, duplicate and detached worktrees are marked", async (box) => {
  box.git(["worktree", "lock", "--reason", "on a stick", box.worktree("locked")]);
  Deno.removeSync(box.worktree("prunable"), { recursive: true });
  box.git(["worktree", "add", "-q", "-b", "branch_worktree_mismatch", "../odd"]);
  box.worktree("duplicate_branch");
  box.git(["worktree", "add", "-q", "-f", "../twin", "duplicate_branch"]);
  box.git(["worktree", "add", "-q", "--detach", "../loose"]);
  const row = await listed(box);
  const expected = { locked: "⊞", prunable: "⊟", branch_worktree_mismatch: "⚑", duplicate_branch: "⚑" };
  for (const [state, symbol] of Object.entries(expected)) {
    assert.deepEqual([row(state).worktree.state, row(state).symbols[0]], [state, symbol]);
  }
  assert.equal(row("locked").worktree.reason, "on a stick");
  assert.deepEqual([row(null).branch, row(null).worktree.detached], [null, true]);
  const item = await listed(box, SCHEMA_2);
  assert.deepEqual(item("locked").worktree.locked, { reason: "on a stick" });
  assert.ok(item("prunable").worktree.prunable && item("branch_worktree_mismatch").worktree.branch_mismatch);
  assert.ok(item("duplicate_branch").worktree.duplicate_branch && item(null).worktree.detached);
});

test("the upstream part shows in step, ahead, behind and both, and a gone upstream is none", async (box) => {
  box.origin();
  const names = ["even", "ahead", "behind", "both", "gone"];
  for (const name of names) box.worktree(name, { [name]: "1\n" });
  box.git(["push", "-q", "-u", "origin", ...names]);
  box.git(["push", "-q", "origin", ":gone"]);
  for (const name of ["behind", "both"]) box.git(["reset", "-q", "--hard", "HEAD~1"], box.pathOf(name));
  for (const name of ["ahead", "both"]) box.commit(box.pathOf(name), { more: "2\n" });
  const row = await listed(box);
  assert.deepEqual(names.map((name) => row(name).symbols.at(-1)), ["|", "⇡", "⇣", "⇅", "↑"]);
  assert.deepEqual(row("ahead").remote, { name: "origin", branch: "ahead", ahead: 1, behind: 0 });
  assert.equal(row("gone").remote, undefined);
  const item = await listed(box, SCHEMA_2);
  assert.deepEqual(item("both").upstream, { remote: "origin", branch: "both", ahead: 1, behind: 1 });
});

test("a marker is the last part of the status", async (box) => {
  box.worktree("v1.2");
  box.git(["config", "worktrunk.state.v1.2.marker", '{"marker":"🚧","set_at":1}']);
  assert.equal((await listed(box))("v1.2").symbols, "_🚧");
});

test("--branches and --remotes add rows that have no worktree", async (box) => {
  box.origin();
  box.git(["remote", "set-head", "origin", "main"]);
  box.git(["branch", "loose"]);
  box.git(["push", "-q", "origin", "main:theirs"]);
  assert.equal((await box.json(["list"])).length, 1);
  const row = await listed(box, ["--branches", "--remotes"]);
  assert.deepEqual([row("loose").kind, row("loose").path, row("loose").working_tree], ["branch", undefined, undefined]);
  assert.equal(row("origin/theirs").kind, "branch");
  assert.throws(() => row("origin/HEAD"));
  assert.equal((await listed(box, ["--remotes", ...SCHEMA_2]))("theirs").remote, "origin");
});

test("rows come current first, then primary, then by newest commit", async (box) => {
  for (const [name, year] of Object.entries({ old: 2001, current: 2000, recent: 2003, middle: 2002 })) {
    const env = { GIT_COMMITTER_DATE: `${year}-01-01T00:00:00Z` };
    await box.run("git", ["commit", "--allow-empty", "-m", name], { cwd: box.worktree(name), env });
  }
  const rows: { branch: string }[] = await box.json(["list"], { cwd: box.pathOf("current") });
  assert.deepEqual(rows.map(({ branch }) => branch), ["current", "main", "recent", "middle", "old"]);
});

test("counts are taken against the upstream when the default branch only lags it", async (box) => {
  box.origin();
  const published = publish(box, { "theirs.txt": "1\n2\n3\n" });
  const path = box.worktree("feature");
  box.git(["merge", "-q", published], path);
  box.commit(path, { "mine.txt": "1\n" });
  assert.deepEqual((await listed(box))("feature").main, { ahead: 1, behind: 0, diff: { added: 1, deleted: 0 } });
});

test("listing leaves the index and the object store untouched", async (box) => {
  const path = box.worktree("feature", { "a.txt": "a\n" });
  box.commit(box.repo, { "b.txt": "b\n" });
  Deno.utimeSync(join(path, "a.txt"), 1, 1);
  const state = () => [
    box.git(["count-objects"]),
    Deno.readFileSync(join(box.repo, ".git/worktrees/repo.feature/index")),
  ];
  const before = state();
  write(join(box.repo, ".git/index.lock"), "");
  assert.equal((await listed(box))("feature").symbols, "↕");
  assert.deepEqual(state(), before);
});

test("one broken worktree spoils only its own row, and is not shown as safe to delete", async (box) => {
  box.worktree("broken");
  box.worktree("fine", { "a.txt": "a\n" });
  write(join(box.repo, ".git/worktrees/repo.broken/index"), "not an index, though long enough to be read as one");
  const row = await listed(box);
  assert.deepEqual([row("fine").main_state, row("broken").commit.sha], ["ahead", tip(box, "main")]);
  assert.doesNotMatch(row("broken").symbols, /[_⊂]/);
  assert.equal((await listed(box, SCHEMA_2))("broken").worktree.changes, null);
});
