import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, test, write } from "../../../support/sandbox.ts";
import { subjects } from "../../../support/scenes.ts";

test("commit works detached and unborn, and runs its hooks", async (box) => {
  const mark = join(box.root, "after");
  write(
    box.userConfig,
    `pre-commit = "touch formatted"\npost-commit = "echo {{ commit }} >${mark}"\n` +
      'commit.generation.command = "echo Generated"\n',
  );
  await box.refuses(["step", "commit"], /nothing to commit/);
  box.git(["switch", "-q", "--detach"]);
  write(join(box.repo, "a.txt"), "a\n");
  const { branch, commit } = await box.json(["step", "commit"]);
  assert.deepEqual([branch, box.git(["ls-files"])], [null, "README.md\na.txt\nformatted"]);
  await eventually("post-commit sees the commit", () => exists(mark) && read(mark).trim() === commit);
  box.git(["switch", "-q", "--orphan", "fresh"]);
  write(join(box.repo, "first.txt"), "1\n");
  await box.wt(["step", "commit", "--no-hooks"]);
  assert.deepEqual([subjects(box, "fresh"), box.git(["ls-files"])], [["Generated"], "first.txt"]);
});
