import assert from "node:assert/strict";
import { join } from "node:path";
import { type Sandbox, test } from "../support/sandbox.ts";
import { listed, publish, SCHEMA_2, tip } from "../support/scenes.ts";

/** A branch of two commits, which add `<branch>.txt`. */
function twoCommits(box: Sandbox, branch: string) {
  box.commit(box.worktree(branch, { [`${branch}.txt`]: "draft\n" }), { [`${branch}.txt`]: "final\n" });
}

const scenes: Record<string, (box: Sandbox) => void> = {
  "same-commit": (box) => box.worktree("topic"),
  "ancestor": (box) => {
    box.worktree("topic");
    box.commit(box.repo, { "later.txt": "later\n" });
  },
  "no-added-changes": (box) => box.commit(box.worktree("topic", { "a.txt": "a\n" }), { "a.txt": null }),
  "trees-match": (box) => {
    twoCommits(box, "topic");
    box.commit(box.repo, { "topic.txt": "final\n" }, "Squashed");
  },
  "merge-adds-nothing": (box) => {
    twoCommits(box, "topic");
    box.commit(box.repo, { "topic.txt": "final\n", "later.txt": "later\n" }, "Squashed, with more");
  },
  "patch-id-match": (box) => {
    twoCommits(box, "topic");
    box.commit(box.repo, { "topic.txt": "final\n" }, "Squashed");
    box.commit(box.repo, { "topic.txt": "changed since\n" });
  },
};

for (const [reason, build] of Object.entries(scenes)) {
  test(`a branch integrated by ${reason} is listed so, and goes with its worktree`, async (box) => {
    build(box);
    const row = (await listed(box))("topic");
    if (reason === "same-commit") assert.equal(row.main_state, "empty");
    else assert.deepEqual([row.main_state, row.integration_reason], ["integrated", reason]);
    const item = (await listed(box, SCHEMA_2))("topic");
    assert.deepEqual(item.default_branch.integration, { reason: reason.replaceAll("-", "_") });
    await box.wt(["remove", "topic"]);
    assert.equal(tip(box, "topic"), undefined);
  });
}

test("near misses are not integrated: more work, other indentation, another file mode", async (box) => {
  const names = ["continued", "indented", "mode"];
  for (const name of names) twoCommits(box, name);
  for (const name of names) box.commit(box.repo, { [`${name}.txt`]: "final\n" }, "Squashed");
  box.commit(box.pathOf("continued"), { "more.txt": "more\n" });
  box.commit(box.pathOf("indented"), { "indented.txt": "  final\n" });
  Deno.chmodSync(join(box.pathOf("mode"), "mode.txt"), 0o755);
  box.commit(box.pathOf("mode"), {}, "Make it executable");
  await box.wt(["remove", ...names]);
  assert.deepEqual(names.filter((name) => tip(box, name)), names);
});

test("a squash merge counts whether it exists only upstream or only locally", async (box) => {
  box.origin();
  for (const name of ["upstream", "local", "neither"]) twoCommits(box, name);
  publish(box, { "upstream.txt": "final\n" });
  box.commit(box.repo, { "local.txt": "final\n" }, "Squashed");
  const row = await listed(box);
  assert.deepEqual([row("upstream").main_state, row("local").main_state], ["integrated", "integrated"]);
  await box.wt(["remove", "upstream", "local", "neither"]);
  assert.deepEqual(["upstream", "local", "neither"].filter((name) => tip(box, name)), ["neither"]);
});

test("a check that fails to run means not integrated, and is not remembered", async (box) => {
  scenes["merge-adds-nothing"]?.(box);
  box.interceptGit(`case " $* " in *" \${FAIL:-none} "*) echo "fatal: broken" >&2; exit 128;; esac`);
  for (const FAIL of ["rev-list", "diff-tree", "merge-tree"]) {
    assert.notEqual((await listed(box, [], { env: { FAIL } }))("topic").main_state, "integrated", FAIL);
  }
  await box.tryWt(["remove", "topic"], { env: { FAIL: "diff-tree" } });
  assert.ok(tip(box, "topic"));
  assert.equal((await listed(box, ["--branches"]))("topic").integration_reason, "merge-adds-nothing");
});

test("a branch listed as integrated is judged afresh once it moves", async (box) => {
  scenes["trees-match"]?.(box);
  assert.equal((await listed(box))("topic").main_state, "integrated");
  const commit = box.commit(box.pathOf("topic"), { "more.txt": "more\n" });
  assert.equal((await listed(box))("topic").main_state, "diverged");
  await box.wt(["remove", "topic"]);
  assert.equal(tip(box, "topic"), commit);
});
