import assert from "node:assert/strict";
import { join } from "node:path";
import { test, write } from "../../../support/sandbox.ts";

test("approvals are added, listed, found stale and cleared", async (box) => {
  const file = join(box.repo, ".config/wt.toml");
  const list = () => box.json(["config", "approvals", "list"]);
  write(file, `pre-merge = "echo one"\n[aliases]\nhi = "echo two"`);
  await box.refuses(["config", "approvals", "add"], /--yes/);
  await box.wt(["config", "approvals", "add", "--all", "--yes"]);
  assert.equal((await box.wt(["hi"])).stdout, "two\n");
  write(file, `pre-merge = "echo one"`);
  const commands = [{ phase: "pre-merge", name: null, template: "echo one", approved: true }];
  assert.deepEqual(await list(), { state: "approved", commands, stale: ["echo two"] });
  await box.wt(["hook", "approvals", "clear", "--stale"]);
  assert.deepEqual(await list(), { state: "approved", commands, stale: [] });
  await box.wt(["config", "approvals", "clear", "--global"], { cwd: box.home });
  assert.equal((await list()).state, "approval_required");

  const approvals = join(box.home, ".config/worktrunk/approvals.toml");
  const saved = (text: string) => `[projects."${box.repo}"]\r\napproved-commands = ["""${text}"""]\r\n`;
  const latin1 = (text: string) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));
  write(file, `pre-merge = "a\\nb"`);
  write(approvals, saved("a\r\nb"));
  assert.equal((await list()).state, "approved");
  write(approvals, latin1(saved("é")));
  await box.refuses(["config", "approvals", "list"], /approvals\.toml:2: this is not UTF-8/);
  write(approvals, latin1(`# é\n${saved("x")}`));
  await box.refuses(["config", "approvals", "clear"], /would garble/);
});
