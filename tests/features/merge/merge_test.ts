import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, type Sandbox, test, write } from "../../support/sandbox.ts";
import { conflicting, destination, gitHook, registered, snapshot, subjects, tip } from "../../support/scenes.ts";

/** A worktree on `feature` with the commits One and Two. */
function feature(box: Sandbox) {
  const path = box.worktree("feature");
  box.commit(path, { "one.txt": "1\n" }, "One");
  box.commit(path, { "two.txt": "2\n" }, "Two");
  return path;
}

test("merge squashes, rebases, fast-forwards the target and removes the worktree", async (box) => {
  const cwd = feature(box);
  box.commit(box.repo, { "main.txt": "m\n" }, "Meanwhile");
  write(join(cwd, "new.txt"), "new\n");
  const { committed, ...result } = await box.json(["merge", "-m", "Land it"], { cwd });
  assert.equal(typeof committed, "boolean");
  assert.deepEqual(result, { branch: "feature", target: "main", squashed: true, rebased: true, removed: true });
  assert.deepEqual(subjects(box), ["Land it", "Meanwhile", "Start"]);
  assert.equal(box.git(["ls-files"]), "README.md\nmain.txt\nnew.txt\none.txt\ntwo.txt");
  assert.equal(box.git(["status", "--porcelain"]), "");
  assert.deepEqual([registered(box), exists(cwd), tip(box, "feature")], [[box.repo], false, undefined]);
  assert.equal(box.git(["show", "refs/wt-backup/feature:new.txt"]), "new");
});

test("the default squash message names the commits, and the shell moves to the target", async (box) => {
  assert.equal(await destination(box, ["merge"], { cwd: feature(box) }), box.repo);
  assert.equal(subjects(box).length, 2);
  assert.match(box.git(["log", "-1", "--format=%B"]), /One[^]*Two/);
});

test("a single commit lands as it is, and nothing is fetched or pushed", async (box) => {
  const origin = box.origin();
  box.git(["config", "worktrunk.default-branch", "main"]);
  const cwd = box.worktree("feature", { "a.txt": "a\n" });
  const [start, commit] = [tip(box, "main"), tip(box, "feature")];
  const result = await box.json(["merge"], { cwd });
  assert.deepEqual([result.committed, result.squashed, result.rebased], [false, false, false]);
  assert.deepEqual([tip(box, "main"), box.sha("main", origin)], [commit, start]);
  assert.ok(!exists(join(box.repo, ".git/FETCH_HEAD")));
});

test("--no-squash commits the changes and keeps the history", async (box) => {
  const cwd = feature(box);
  write(join(cwd, "new.txt"), "new\n");
  const result = await box.json(["merge", "--no-squash", "-m", "Three"], { cwd });
  assert.deepEqual([result.committed, result.squashed], [true, false]);
  assert.deepEqual(subjects(box), ["Three", "Two", "One", "Start"]);
});

test("--no-commit needs a clean tree and keeps the history", async (box) => {
  const cwd = feature(box);
  write(join(cwd, "one.txt"), "edited\n");
  await box.refuses(["merge", "--no-commit"], /uncommitted|--no-commit/i, { cwd });
  box.git(["restore", "."], cwd);
  await box.wt(["merge", "--no-commit"], { cwd });
  assert.deepEqual(subjects(box), ["Two", "One", "Start"]);
});

for (const [stage, landed] of [["tracked", "edited\n"], ["none", "1\n"]] as const) {
  test(`--stage ${stage} leaves the rest uncommitted, and so keeps the worktree`, async (box) => {
    const cwd = feature(box);
    write(join(cwd, "one.txt"), "edited\n");
    write(join(cwd, "new.txt"), "new\n");
    assert.equal((await box.json(["merge", "--stage", stage], { cwd })).removed, false);
    assert.deepEqual([read(join(box.repo, "one.txt")), exists(join(box.repo, "new.txt"))], [landed, false]);
    assert.deepEqual([read(join(cwd, "one.txt")), read(join(cwd, "new.txt"))], ["edited\n", "new\n"]);
  });
}

test("--no-rebase refuses a branch that is behind, before squashing it", async (box) => {
  const cwd = feature(box);
  box.commit(box.repo, { "main.txt": "m\n" });
  const before = snapshot(box, cwd);
  await box.refuses(["merge", "--no-rebase"], /rebase/, { cwd });
  assert.deepEqual(snapshot(box, cwd), before);
});

test("--no-ff makes a merge commit, and --no-remove keeps the worktree and the shell", async (box) => {
  const cwd = feature(box);
  const start = tip(box, "main");
  assert.equal(await destination(box, ["merge", "--no-ff", "--no-remove"], { cwd }), "");
  assert.deepEqual([box.sha("main^1"), box.sha("main^2")], [start, tip(box, "feature")]);
  assert.ok(exists(cwd) && exists(join(box.repo, "two.txt")));
});

test("config sets the defaults, and the positive flags override it", async (box) => {
  write(box.userConfig, "[merge]\nsquash = false\nremove = false\n");
  const cwd = feature(box);
  assert.equal((await box.json(["merge"], { cwd })).removed, false);
  assert.deepEqual(subjects(box), ["Two", "One", "Start"]);
  for (const name of ["three", "four"]) box.commit(cwd, { [name]: name });
  const result = await box.json(["merge", "--squash", "--remove"], { cwd });
  assert.deepEqual([result.squashed, result.removed, subjects(box).length], [true, true, 4]);
});

test("--branch lands another worktree on a target that has none, and the shell stays", async (box) => {
  const path = feature(box);
  box.git(["branch", "release"]);
  assert.equal(await destination(box, ["merge", "release", "--branch", "feature", "-m", "Landed"]), "");
  assert.deepEqual([subjects(box, "release"), subjects(box)], [["Landed", "Start"], ["Start"]]);
  assert.ok(!exists(path) && !tip(box, "feature"));
});

test("--dry-run prints the plan and changes nothing", async (box) => {
  const cwd = feature(box);
  write(join(cwd, "new.txt"), "new\n");
  const before = snapshot(box, cwd);
  assert.match((await box.wt(["merge", "--dry-run"], { cwd })).stdout, /squash[^]*main/i);
  assert.deepEqual([snapshot(box, cwd), box.sha("refs/wt-backup/feature")], [before, undefined]);
});

test("a conflict leaves the rebase open and names the ways out, and merge then resumes", async (box) => {
  const cwd = conflicting(box, "feature");
  const target = tip(box, "main");
  const { stderr } = await box.refuses(["merge"], /README\.md/, { cwd });
  for (const way of ["--continue", "--abort"]) assert.ok(stderr.includes(way), stderr);
  assert.equal(tip(box, "main"), target);
  write(join(cwd, "README.md"), "resolved\n");
  box.git(["add", "."], cwd);
  box.git(["-c", "core.editor=true", "rebase", "--continue"], cwd);
  await box.wt(["merge"], { cwd });
  assert.equal(read(join(box.repo, "README.md")), "resolved\n");
});

test("git's own hooks and commit signing apply to the squash", async (box) => {
  const cwd = feature(box);
  gitHook(box, "commit-msg", `printf '\\nChecked: yes\\n' >> "$1"`);
  box.program(
    "signer",
    `cat >/dev/null; printf '\\n[GNUPG:] SIG_CREATED \\n' >&2
printf '%s\\n' '-----BEGIN PGP SIGNATURE-----' '' 'c2lnbmVk' '-----END PGP SIGNATURE-----'`,
  );
  box.git(["config", "gpg.program", "signer"]);
  box.git(["config", "commit.gpgSign", "true"]);
  await box.wt(["merge"], { cwd });
  assert.match(box.git(["cat-file", "commit", "main"]), /gpgsig[^]*Checked: yes/);
});

test("a branch with nothing to land adds no commit", async (box) => {
  const cwd = box.worktree("feature");
  const target = box.commit(box.repo, { "main.txt": "m\n" });
  await box.wt(["merge"], { cwd });
  assert.equal(tip(box, "main"), target);
});

test("merge refuses an unknown target and a detached HEAD", async (box) => {
  const cwd = feature(box);
  await box.refuses(["merge", "mian"], /main/, { cwd });
  box.git(["switch", "-q", "--detach"], cwd);
  await box.refuses(["merge"], /detached|branch/i, { cwd });
  assert.deepEqual(subjects(box), ["Start"]);
});
