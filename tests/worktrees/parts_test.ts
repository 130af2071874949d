import assert from "node:assert/strict";
import { exists, test, write } from "../support/sandbox.ts";

test("a part of one worktree's name will do, except to destroy", async (box) => {
  const login = box.worktree("fix/login-error", { "login.txt": "a\n" });
  box.worktree("fix/logout");
  const { stdout, stderr } = await box.wt(["switch", "LOGIN"]);
  assert.equal(stdout.trim(), login);
  assert.match(stderr, /Taking LOGIN to mean fix\/login-error/);
  assert.equal((await box.wt(["compare", "login", "--name-only"])).stdout, "login.txt\n");
  assert.equal((await box.json(["take", "login", "--dry-run"])).source, "fix/login-error");
  assert.match((await box.wt(["conflicts", "login"])).stderr, /Taking login to mean fix\/login-error/);
  await box.refuses(["review", "logout"], /fix\/logout has no changes/);
  await box.refuses(["switch", "log"], /several names: fix\/login-error.* fix\/logout/);
  await box.refuses(["remove", "login"], /no branch or worktree named login/);
  await box.refuses(["merge", "--branch", "login"], /no branch or worktree named login\n.*fix\/login-error/);
  assert(exists(login));
  assert.equal((await box.json(["switch", "-c", "error"])).branch, "error");
  write(box.userConfig, 'compat = "worktrunk"\n');
  await box.refuses(["switch", "login"], /no branch or worktree named login/);
});

test("a branch, a remote branch and a tag beat a part of a name", async (box) => {
  box.worktree("one-two-v1.0", { "a.txt": "a\n" });
  box.origin();
  box.git(["branch", "one"]);
  box.git(["push", "-q", "origin", "main:two"]);
  box.git(["tag", "v1.0"]);
  assert.match((await box.wt(["compare", "two"])).stderr, /No differences/);
  assert.match((await box.wt(["compare", "v1.0"])).stderr, /No differences/);
  assert.equal((await box.json(["switch", "one"])).branch, "one");
  assert.equal((await box.json(["switch", "two"])).from_remote, "origin/two");
  box.git(["worktree", "remove", box.pathOf("one")]);
  Deno.mkdirSync(`${box.repo}/sub`);
  await box.refuses(["switch", "."], /no branch or worktree/, { cwd: `${box.repo}/sub` });
});
