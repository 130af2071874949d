import assert from "node:assert/strict";
import { exists, test, write } from "../../../support/sandbox.ts";

const state = (...args: string[]) => ["config", "state", ...args];

test("clearing asks, and keeps what may be someone's work", async (box) => {
  box.git(["branch", "next"]);
  const file = (folder: string) => `${box.repo}/.git/wt/${folder}/ci.json`;
  const folders = ["undo", "reviews", "trash", "cache", "logs"];
  for (const folder of folders) write(file(folder), "x");
  await box.wt(state("default-branch", "set", "next"));
  await box.refuses(state("clear"), /--yes/);
  assert.equal((await box.json(state())).default_branch, "next");
  assert.equal((await box.wt(state("logs"))).stdout, `${file("logs")}\n`);
  await box.wt(state("clear", "--yes"));
  assert.deepEqual(folders.filter((folder) => exists(file(folder))), ["undo", "reviews", "trash"]);
  assert.equal((await box.wt(state("default-branch"))).stdout, "main\n");
});
