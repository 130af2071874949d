// Branches that look merged to a shortcut, although the target lacks their work.
import assert from "node:assert/strict";
import { join } from "node:path";
import { readChecked, writeChecked } from "../../lib/system/checked_file.ts";
import { type Sandbox, test, write } from "../support/sandbox.ts";
import { listed, tip } from "../support/scenes.ts";

/** Two blocks that are alike for more lines than a hunk's context. */
function twins(first: string, second: string) {
  return [first, second].map((value, index) => `block ${index}\na\nb\nc\n${value}\nd\ne\nf\n`).join("");
}

function diverge(box: Sandbox, base: string, topic: string, main: string) {
  box.commit(box.repo, { "file": base });
  box.worktree("topic", { "file": topic });
  box.commit(box.repo, { "file": main }, "On main");
}

function sameHunkElsewhere(box: Sandbox) {
  diverge(box, twins("old", "old"), twins("old", "new"), twins("new", "old"));
}

/** The branch deletes the line that main edits. */
function deletionAgainstEdit(box: Sandbox) {
  diverge(box, "a\nb\nc\n", "a\nc\n", "a\nB\nc\n");
}

function pointSubmodule(box: Sandbox, cwd: string, digit: string) {
  box.git(["update-index", "--add", "--cacheinfo", `160000,${digit.repeat(40)},library`], cwd);
  box.git(["commit", "-qm", "Point the library"], cwd);
}

const UNMERGED: Record<string, (box: Sandbox) => void> = {
  "the same hunk in another place": sameHunkElsewhere,
  "a deletion that merge=union drops": (box) => {
    box.commit(box.repo, { ".gitattributes": "file merge=union\n" });
    deletionAgainstEdit(box);
  },
  "a deletion that merge.default drops": (box) => {
    box.git(["config", "merge.default", "union"]);
    deletionAgainstEdit(box);
  },
  "a change that a driver drops": (box) => {
    box.git(["config", "merge.keep.driver", "true"]);
    box.commit(box.repo, { ".gitattributes": "file merge=keep\n" });
    deletionAgainstEdit(box);
  },
  "a change that renormalising drops": (box) => {
    diverge(box, twins("old", "old"), twins("old", "old\nnote"), twins("new", "old"));
    box.git(["config", "merge.renormalize", "true"]);
    box.git(["config", "filter.notes.clean", "sed /^note/d"]);
    box.commit(box.repo, { ".gitattributes": "file filter=notes\n" });
  },
  "other bytes in a binary file": (box) => diverge(box, "\0a", "\0b", "\0c"),
  "another submodule commit": (box) => {
    Deno.mkdirSync(join(box.repo, "library"));
    pointSubmodule(box, box.repo, "1");
    pointSubmodule(box, box.worktree("topic"), "2");
    pointSubmodule(box, box.repo, "3");
  },
  "a revert after criss-cross merges": (box) => {
    const cwd = box.worktree("topic", { "left": "left\n" });
    const [left, right] = [box.sha("topic") ?? "", box.commit(box.repo, { "right": "right\n" })];
    box.git(["merge", "--no-edit", left]);
    box.git(["merge", "--no-edit", right], cwd);
    box.commit(cwd, { [box.git(["merge-base", "main", "topic"]) === left ? "right" : "left"]: null });
  },
};

for (const [name, build] of Object.entries(UNMERGED)) {
  test(`not integrated: ${name}`, async (box) => {
    build(box);
    assert.equal((await listed(box))("topic").integration_reason, undefined);
    await box.wt(["step", "prune", "--min-age", "0s"]);
    await box.wt(["remove", "topic"]);
    assert.ok(tip(box, "topic"));
  });
}

test("a squash merge counts when its lines had shifted, a twin came after it, and it was edited since", async (box) => {
  box.commit(box.repo, { "file": twins("old", "old"), ".gitattributes": "file merge=union\n" });
  box.worktree("topic", { "file": twins("old", "new") });
  for (const [first, second] of [["old", "old"], ["old", "new"], ["new", "new"], ["new", "newer"]]) {
    box.commit(box.repo, { "file": `heading\n${twins(first, second)}` });
  }
  assert.equal((await listed(box))("topic").integration_reason, "patch-id-match");
});

test("a squash merge of binary content and a mode counts after both changed again", async (box) => {
  box.commit(box.repo, { "image": "\0a", "script": "true\n" });
  for (const cwd of [box.worktree("topic"), box.repo]) {
    Deno.chmodSync(join(cwd, "script"), 0o755);
    box.commit(cwd, { "image": "\0b" }, `In ${cwd}`);
  }
  write(join(box.repo, "script"), "false\n");
  box.commit(box.repo, { "image": "\0c" });
  assert.equal((await listed(box))("topic").integration_reason, "patch-id-match");
});

test("a verdict that was cached under other rules is not reused", async (box) => {
  sameHunkElsewhere(box);
  const [path, stamp] = [join(box.repo, ".git/wt/cache/facts.json"), ",,"];
  await listed(box);
  assert.ok(readChecked(path, stamp));
  const verdict = { ahead: 1, behind: 1, base: box.sha("main~"), conflicts: false, integration: "patch-id-match" };
  writeChecked(path, [[`comparison ${box.sha("main")} ${box.sha("topic")}`, verdict]], stamp);
  assert.equal((await listed(box))("topic").main_state, "diverged");
});
