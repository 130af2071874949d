import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, type Sandbox, test, write } from "../../../support/sandbox.ts";
import { destination, registered, tip } from "../../../support/scenes.ts";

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

test("prune needs approval for hooks, and takes the current worktree last", async (box) => {
  box.commit(box.repo, { ".config/wt.toml": 'pre-remove = "echo {{ branch }} >> ~/order"\n' });
  const [cwd, other] = [box.worktree("a"), box.worktree("b")];
  await box.refuses(NOW, /approv/i, { cwd });
  assert.ok(exists(cwd) && exists(other));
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
