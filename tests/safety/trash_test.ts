import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, test, write } from "../support/sandbox.ts";

test("a removal empties Worktrunk's trash, and takes no file in it for an order", async (box) => {
  const leftover = join(box.repo, `.git/wt/trash/repo.old-${Math.floor(Date.now() / 1000)}`);
  const outside = join(box.root, ".wt-trash-0123abcd");
  write(join(outside, "file"), "");
  write(join(leftover, "elsewhere"), outside);
  write(join(leftover, "thin.json"), "{}");
  box.worktree("feature");
  await box.wt(["remove", "--foreground", "feature"]);
  assert.deepEqual([exists(leftover), exists(outside)], [false, true]);
});
