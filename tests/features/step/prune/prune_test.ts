import assert from "node:assert/strict";
import { join } from "node:path";
import { parseDuration } from "../../../../lib/features/step/prune/duration.ts";
import { exists, read, type Sandbox, test, write } from "../../../support/sandbox.ts";
import { destination, registered, tip } from "../../../support/scenes.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

const NOW = ["step", "prune", "--min-age=0s", "--foreground"];

function branches(box: Sandbox) {
  return box.git(["for-each-ref", "--format=%(refname:short)", "refs/heads"]).split("\n");
}

test("prune takes what is integrated or gone, and nothing else", async (box) => {
  box.worktree("squashed", { "a": "1\n" });
  box.commit(box.repo, { "a": "1\n" }, "Squash");
  box.worktree("open", { "b": "1\n" });
  write(join(box.worktree("dirty"), "notes"), "mine\n");
  box.git(["worktree", "lock", box.worktree("unmounted")]);
  box.git(["switch", "-q", "--orphan", "unborn"], box.worktree("parked"));
  box.worktree("vanished", { "c": "1\n" });
  for (const name of ["unmounted", "vanished"]) Deno.removeSync(box.pathOf(name), { recursive: true });
  const before = [registered(box), branches(box)];
  const plan = await box.json([...NOW, "--dry-run"]);
  assert.deepEqual([registered(box), branches(box)], before);
  assert.deepEqual(await box.json(NOW), plan);
  assert.deepEqual(branches(box), ["dirty", "main", "open", "unmounted", "vanished"]);
  assert.deepEqual(
    registered(box).slice(1).sort(),
    ["dirty", "open", "parked", "unmounted"].map((name) => box.pathOf(name)),
  );
});

test("prune leaves what is young or of unknown age", async (box) => {
  box.worktree("new");
  box.git(["branch", "new-branch"]);
  box.git(["-c", "core.logAllRefUpdates=false", "branch", "unknown"]);
  const env = { GIT_COMMITTER_DATE: "2020-01-01T00:00:00Z" };
  for (const name of ["old", "old-branch", "reopened"]) await box.run("git", ["branch", name], { env });
  for (const name of ["old", "reopened"]) box.git(["worktree", "add", "-q", box.pathOf(name), name]);
  Deno.utimeSync(join(box.repo, ".git/worktrees/repo.old/commondir"), 1e9, 1e9);
  assert.match((await box.wt(["step", "prune", "--foreground"])).stderr, /too young/);
  assert.deepEqual(branches(box), ["main", "new", "new-branch", "reopened", "unknown"]);
  await box.refuses(["step", "prune", "--min-age=soon"], /--min-age/, { code: 2 });
});

test("prune goes past what needs approval, and takes the current worktree last", async (box) => {
  box.commit(box.repo, { ".config/wt.toml": 'pre-remove = "echo {{ branch }} >> ~/order"\n' });
  const [cwd, other] = [box.worktree("a"), box.worktree("b")];
  box.git(["branch", "spent"]);
  assert.match((await box.wt(NOW, { cwd })).stderr, /need approval: a, b/);
  assert.ok(exists(cwd) && exists(other) && !exists(join(box.home, "order")) && !tip(box, "spent"));
  assert.equal(await destination(box, [...NOW, "--yes"], { cwd }), box.repo);
  assert.equal(read(join(box.home, "order")), "b\na\n");
});

test("prune keeps a worktree that gets a commit while others are removed", async (box) => {
  box.worktree("a");
  const busy = box.worktree("b");
  write(join(box.home, "work"), "1\n");
  write(box.userConfig, `pre-remove = "cd ${busy} && mv ~/work . && git add work && git commit -qm Work"\n`);
  await box.refuses(NOW, /b changed meanwhile/);
  assert.ok(exists(join(busy, "work")) && tip(box, "b") && !tip(box, "a"));
});

test("prune keeps a worktree whose pre-remove hook commits", async (box) => {
  const path = box.worktree("done");
  write(box.userConfig, 'pre-remove = "echo late > late.txt && git add -A && git commit -qm Late"\n');
  await box.refuses(["step", "prune", "--min-age=0s"], /has new commits/);
  assert.ok(exists(`${path}/late.txt`));
});

Deno.test("a duration may be spelled out, with spaces and fractions", () => {
  const hours = (text: string) => (parseDuration(text) ?? NaN) / 3_600_000;
  assert.deepEqual(["0", "90m", "1.5h", "1h 30min", "2 days", "1week"].map(hours), [0, 1.5, 1.5, 1.5, 48, 168]);
  assert.ok(hours("1M") > hours("4w"));
  for (const text of ["", "1", "h", "-1s", "1D", ".5h", "1 fortnight"]) {
    assert.equal(parseDuration(text), undefined, text);
  }
});

test("prune says why, and against what", async (box) => {
  box.origin();
  box.git(["branch", "old"]);
  box.worktree("landed", { "a": "1\n" });
  box.git(["push", "-q", "origin", "landed:main"]);
  const rows: Record<string, unknown>[] = await box.json([...NOW, "--dry-run"]);
  assert.deepEqual(rows.map(({ branch, reason, target, branch_deleted }) => [branch, reason, target, branch_deleted]), [
    ["landed", "same commit as", "origin/main", true],
    ["old", "ancestor of", "origin/main", true],
  ]);
});

test("under compat prune goes by the commit alone, and has Worktrunk's kinds", async (box) => {
  const [cwd, detached, stale] = [box.worktree("here"), join(box.root, "a"), join(box.root, "b")];
  for (const path of [detached, stale]) box.git(["worktree", "add", "-q", "--detach", path]);
  const [emptied, open] = [box.worktree("emptied"), box.worktree("open", { "a": "1\n" })];
  for (const path of [stale, open, join(emptied, ".git")]) Deno.removeSync(path, { recursive: true });
  const kinds = async (args: string[]) =>
    (await box.json(args, { ...COMPAT, cwd })).map(({ kind }: { kind: string }) => kind);
  assert.deepEqual(await kinds(["step", "prune", "--dry-run"]), ["stale_worktree", "branch_only"]);
  assert.deepEqual(await kinds(NOW), ["worktree", "stale_worktree", "branch_only", "current"]);
  assert.deepEqual(registered(box), [box.repo, open]);
  assert.ok(exists(join(emptied, "README.md")));
  await box.wt(["undo", "--yes"]);
  assert.equal(registered(box).length, 6);
});

test("under compat prune spares a day, and dates a branch without a reflog by its file", async (box) => {
  const hoursAgo = (hours: number) => new Date(Date.now() - hours * 3_600_000);
  const create = (name: string) => box.git(["-c", "core.logAllRefUpdates=false", "branch", name]);
  create("packed");
  box.git(["pack-refs", "--all"]);
  create("recent");
  Deno.utimeSync(join(box.repo, ".git/packed-refs"), hoursAgo(30), hoursAgo(30));
  Deno.utimeSync(join(box.repo, ".git/refs/heads/recent"), hoursAgo(3), hoursAgo(3));
  await box.wt(["step", "prune"], COMPAT);
  assert.deepEqual(branches(box), ["main", "recent"]);
  await box.refuses(["step", "prune", "--min-age=soon"], /--min-age/, COMPAT);
});
