import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, PROJECT, read, type Sandbox, test, write } from "../../../support/sandbox.ts";
import { destination, pauseRebase } from "../../../support/scenes.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

/** `local.txt` is ignored on main and tracked on feature, so a plain checkout would overwrite it. */
function scene(box: Sandbox) {
  box.commit(box.repo, { ".gitignore": ".env\nbuild/\nlocal.txt\n.trees/\n" });
  const linked = box.worktree("feature", { ".gitignore": ".env\n.trees/\n", "local.txt": "tracked", "src/a": "a" });
  for (const name of [".env", "build/out", "local.txt"]) write(join(box.repo, name), "main");
  write(join(linked, ".env"), "feature");
  return linked;
}

function assertHolds(box: Sandbox, main: string, feature: string) {
  assert.deepEqual([main, feature].map((path) => box.git(["status", "-sb"], path)), ["## main", "## feature"]);
  for (const name of [".env", "build/out", "local.txt"]) assert.equal(read(join(main, name)), "main");
  assert.deepEqual([".env", "local.txt"].map((name) => read(join(feature, name))), ["feature", "tracked"]);
  assert.ok(!exists(join(feature, "build")));
}

test("promote swaps branches and ignored files, leaves nested worktrees, and swaps back", async (box) => {
  const linked = scene(box);
  const nested = join(box.repo, ".trees/inner");
  box.git(["worktree", "add", "-q", "-b", "inner", nested]);
  assert.equal(await destination(box, ["step", "promote"], { cwd: join(linked, "src") }), linked);
  assertHolds(box, linked, box.repo);
  assert.equal(box.git(["branch", "--show-current"], nested), "inner");
  assert.deepEqual((await box.json(["step", "promote"])).displaced, { branch: "feature", path: linked });
  assertHolds(box, box.repo, linked);
  await box.wt(["undo"]);
  assertHolds(box, linked, box.repo);
  await box.wt(["undo"]);
  assertHolds(box, box.repo, linked);
});

test("promote refuses hidden edits, paused work and bare repositories, and reverses a failure", async (box) => {
  const linked = scene(box);
  box.git(["update-index", "--assume-unchanged", "README.md"]);
  write(join(box.repo, "README.md"), "hidden");
  await box.refuses(["step", "promote", "feature"], /uncommitted changes: README/);
  write(join(box.repo, "README.md"), "hello\n");
  pauseRebase(box, linked);
  await box.refuses(["step", "promote", "feature"], /paused/);
  box.git(["rebase", "--abort"], linked);
  box.git(["clone", "-q", "--bare", box.repo, join(box.root, "bare.git")]);
  await box.refuses(["step", "promote", "feature"], /bare/, { cwd: join(box.root, "bare.git") });
  box.interceptGit(`case "$(pwd -P) $*" in *.feature*" symbolic-ref -m "*) echo broken >&2; exit 1;; esac`);
  await box.refuses(["step", "promote", "feature"], /Reversed[^]*broken/);
  assertHolds(box, box.repo, linked);
});

test("promote killed at each git call loses nothing, and the next run settles it", async (box) => {
  let [main, feature] = [box.repo, scene(box)];
  const calls = join(box.root, "calls");
  box.interceptGit(`if [ -n "$KILL_AT" ]; then
    n=1; until mkdir '${calls}'/$n 2>/dev/null; do n=$((n + 1)); done
    if [ $n = "$KILL_AT" ]; then kill -9 $PPID; exit 1; fi
  fi`);
  let recoveries = 0;
  for (let call = 1;; call++) {
    const args = ["step", "promote", main === box.repo ? "feature" : "main"];
    Deno.mkdirSync(calls);
    const { code } = await box.tryWt(args, { env: { KILL_AT: String(call) } });
    if (code !== 0 && (await box.json(args)).recovered) recoveries++;
    [main, feature] = [feature, main];
    assertHolds(box, main, feature);
    box.git(["fsck"]);
    if (code === 0) break;
    Deno.removeSync(calls, { recursive: true });
  }
  assert.ok(recoveries > 2);
});

test("promote killed at each rename is reversed by the next run", async (box) => {
  let [main, feature] = [box.repo, scene(box)];
  const killer = join(box.root, "killer.js");
  write(
    killer,
    `const rename = Deno.renameSync;
    let left = Number(Deno.env.get("KILL_AT"));
    Deno.renameSync = (from, to) => --left === 0 ? Deno.kill(Deno.pid, "SIGKILL") : rename(from, to);`,
  );
  const wt = ["run", "-A", "--no-config", "--no-lock", "--preload", killer, join(PROJECT, "cli.ts")];
  const outcomes = new Set();
  for (let rename = 1;; rename++) {
    const args = ["step", "promote", main === box.repo ? "feature" : "main"];
    const { code } = await box.run(Deno.execPath(), [...wt, ...args], { env: { KILL_AT: String(rename) } });
    if (code !== 0) outcomes.add((await box.json(args)).recovered);
    [main, feature] = [feature, main];
    assertHolds(box, main, feature);
    if (code === 0) break;
  }
  assert.deepEqual([...outcomes], [undefined, "reversed"]);
  write(join(box.repo, ".git/wt/promote/journal.json"), '{"version":2}');
  await box.refuses(["step", "promote"], /cannot read/);
});

test("promote tells what it swapped", async (box) => {
  scene(box);
  const { outcome, target, main_branch, mismatch, swapped } = await box.json(["step", "promote", "feature"]);
  assert.deepEqual([outcome, target, main_branch, mismatch, swapped], ["promoted", "feature", "main", true, 4]);
  assert.equal((await box.json(["step", "promote", "feature"])).outcome, "already_in_main");
});

test("under compat promote moves what .worktreeinclude lists, and what is in the way", async (box) => {
  box.commit(box.repo, { ".gitignore": "*.x\n" });
  const linked = box.worktree("feature");
  box.commit(box.repo, { ".worktreeinclude": "listed.x\n" });
  for (const name of ["listed.x", "stays.x", "both.x"]) write(join(box.repo, name), "main");
  write(join(linked, "both.x"), "feature");
  const files = () =>
    [box.repo, linked].map((top) =>
      ["listed.x", "stays.x", "both.x"].map((name) => exists(join(top, name)) && read(join(top, name)))
    );
  const before = files();
  await box.wt(["step", "promote", "feature"], COMPAT);
  assert.deepEqual(files(), [[false, "main", "feature"], ["main", false, "main"]]);
  await box.wt(["undo", "--yes"]);
  assert.deepEqual(files(), before);
});
