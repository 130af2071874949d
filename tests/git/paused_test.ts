import assert from "node:assert/strict";
import { join } from "node:path";
import { testWithNewGit } from "../support/new_git.ts";
import { type Sandbox, test, write } from "../support/sandbox.ts";
import { listed, SCHEMA_2 } from "../support/scenes.ts";

/** `topic` and `other` both rewrite the README. Returns the worktree of `topic`. */
function atOdds(box: Sandbox) {
  box.worktree("other", { "README.md": "other\n" });
  const cwd = box.worktree("topic", { "README.md": "first\n" });
  box.commit(cwd, { "README.md": "second\n" });
  return cwd;
}

function resolve(box: Sandbox, cwd: string) {
  write(join(cwd, "README.md"), "resolved\n");
  box.git(["add", "-A"], cwd);
}

function useReftable(box: Sandbox, format: string) {
  Deno.removeSync(join(box.repo, ".git"), { recursive: true });
  box.git(["init", "-q", "--ref-format=reftable", `--object-format=${format}`]);
  box.commit(box.repo, {}, "Start");
}

const PAUSES = [["cherry-pick", "other", "cherry_pick"], ["revert", "HEAD~", "revert"], ["merge", "other", "merge"]];

for (const format of ["sha1", "sha256"]) {
  testWithNewGit(`under reftable with ${format}, a paused operation is seen until it is abandoned`, async (box) => {
    useReftable(box, format);
    const cwd = atOdds(box);
    const before = box.sha("topic");
    for (const [command, commit, state] of PAUSES) {
      box.tryGit([command, commit], cwd);
      resolve(box, cwd);
      const row = await listed(box);
      assert.deepEqual(["topic", "other", "main"].map((name) => row(name).operation_state), [
        state,
        undefined,
        undefined,
      ]);
      await box.refuses(["merge"], new RegExp(`git ${command} --abort`), { cwd });
      assert.equal(box.sha("topic"), before);
      box.git([command, "--abort"], cwd);
      assert.equal((await listed(box))("topic").operation_state, undefined);
    }
  });
}

testWithNewGit("under reftable, the main checkout's pause is found in a later block of a packed table", async (box) => {
  useReftable(box, "sha1");
  atOdds(box);
  box.commit(box.repo, { "README.md": "main\n" });
  box.tryGit(["cherry-pick", "other"]);
  resolve(box, box.repo);
  for (let index = 0; index < 40; index++) box.git(["update-ref", `${"A".repeat(index + 1)}_HEAD`, "HEAD"]);
  box.git(["-c", "reftable.blockSize=400", "pack-refs"]);
  const row = await listed(box);
  assert.deepEqual([row("main").operation_state, row("topic").operation_state], ["cherry_pick", undefined]);
});

test("a paused git am has its own remedy, and is listed as a rebase", async (box) => {
  const cwd = atOdds(box);
  box.tryGit(["am", box.git(["format-patch", "-1", "other", "-o", box.root])], cwd);
  await box.refuses(["remove", "topic"], /A git am is paused[^]*`git am --abort`/);
  await box.refuses(["merge"], /`git am --abort`/, { cwd });
  assert.match((await box.tryWt(["conflicts"])).stderr, /`git am --abort`/);
  assert.equal((await listed(box))("topic").operation_state, "rebase");
  assert.equal((await listed(box, SCHEMA_2))("topic").worktree.operation, "rebase");
  box.git(["am", "--abort"], cwd);
  box.tryGit(["rebase", "--apply", "other"], cwd);
  await box.refuses(["remove", "topic"], /`git rebase --abort`/);
});

test("a series of reverts is still a revert between two of its commits", async (box) => {
  const cwd = atOdds(box);
  box.tryGit(["revert", "--no-edit", "HEAD~", "HEAD"], cwd);
  box.commit(cwd, { "README.md": "resolved\n" });
  await box.refuses(["remove", "topic"], /`git revert --abort`/);
});
