import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, test, write } from "../../support/sandbox.ts";
import { conflicting, listed } from "../../support/scenes.ts";

const FORTY_LINES = Array.from({ length: 40 }, (_, index) => `line ${index}\n`).join("");

test("untracked text counts as added lines, and nothing else that is untracked does", async (box) => {
  const path = box.worktree("topic", { ".gitignore": "ignored\n", ".gitattributes": "*.lock -diff\n" });
  const files = { "deep/er/three": "1\n2\n3\n", unended: "1", binary: "a\0\n", ignored: "1\n", "a.lock": "1\n" };
  for (const [name, text] of Object.entries(files)) write(join(path, name), text);
  Deno.symlinkSync("deep/er/three", join(path, "link"));
  box.git(["init", "-q", "nested"], path);
  write(join(path, "nested/file"), "1\n");
  write(join(path, "huge"), FORTY_LINES.repeat(100));
  Deno.truncateSync(join(path, "huge"), 1 << 30);
  assert.deepEqual((await listed(box))("topic").working_tree.diff, { added: 5, deleted: 0 });
});

test("a file that was moved without git counts only its edits, and leaves no trace", async (box) => {
  const path = box.worktree("topic", { old: FORTY_LINES });
  Deno.removeSync(join(path, "old"));
  write(join(path, "new/[place]"), `${FORTY_LINES}one more\n`);
  write(join(path, "notes"), "1\n2\n");
  const state =
    () => [box.git(["count-objects"]), Deno.readFileSync(join(box.repo, ".git/worktrees/repo.topic/index"))];
  const before = state();
  assert.deepEqual((await listed(box))("topic").working_tree.diff, { added: 3, deleted: 0 });
  assert.deepEqual(state(), before);
});

test("a paused rebase is measured by its branch, even when TMPDIR is gone", async (box) => {
  box.tryGit(["rebase", "main"], conflicting(box, "topic"));
  const row = (await listed(box, [], { env: { TMPDIR: join(box.root, "gone") } }))("topic");
  assert.deepEqual([row.main.ahead, row.main_state], [1, "would_conflict"]);
});

test("--full finds conflicts in uncommitted changes", async (box) => {
  write(join(box.worktree("topic"), "README.md"), "mine\n");
  box.commit(box.repo, { "README.md": "theirs\n" });
  assert.equal((await listed(box))("topic").main_state, "behind");
  assert.equal((await listed(box, ["--full"]))("topic").main_state, "would_conflict");
});

test("WORKTRUNK_MAX_CONCURRENT_COMMANDS limits the statuses that run at once", async (box) => {
  for (const name of ["a", "b", "c"]) box.worktree(name);
  const [busy, clash] = [join(box.root, "busy"), join(box.root, "clash")];
  box.interceptGit(`case "$*" in *" status "*) mkdir ${busy} || touch ${clash}; sleep 0.2; rm -rf ${busy};; esac`);
  await box.wt(["list"], { env: { WORKTRUNK_MAX_CONCURRENT_COMMANDS: "1" } });
  assert.ok(!exists(clash));
});

test("a column whose filter meets a missing value is empty in that row only", async (box) => {
  box.worktree("topic");
  box.git(["config", "branch.topic.description", "Billing page\nand more"]);
  write(box.userConfig, '[list.custom-columns.About]\ntemplate = "{{ git.branch.description | lines | first }}"\n');
  const { stdout, stderr } = await box.wt(["list"]);
  assert.match(stdout, /topic.*Billing page {2}/);
  assert.doesNotMatch(stderr, /About/);
});
