import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, test, write } from "../../support/sandbox.ts";
import { registered, tip } from "../../support/scenes.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

test("remove takes only the entry of a folder that is no longer a worktree, and undo puts it back", async (box) => {
  const path = box.worktree("topic");
  const link = read(join(path, ".git"));
  write(join(path, "staged"), "work\n");
  box.git(["add", "staged"], path);
  write(join(path, "README.md"), "edited\n");
  Deno.removeSync(join(path, ".git"));
  await box.refuses(["remove", "topic"], /staged work/);
  const [{ pruned }] = await box.json(["remove", "-f", "--foreground", "topic"]);
  assert.deepEqual([pruned, registered(box), tip(box, "topic")], [true, [box.repo], undefined]);
  assert.equal(read(join(path, "README.md")), "edited\n");
  for (const flags of [[], ["--redo"], []]) await box.wt(["undo", "--yes", ...flags]);
  write(join(path, ".git"), link);
  assert.equal(box.git(["status", "--porcelain"], path), " M README.md\nA  staged");
});

test("a damaged index takes --force, and undo brings back a worktree that works", async (box) => {
  const path = box.worktree("topic", { ".gitignore": "*.env\n" });
  for (const name of ["README.md", "notes", "a.env"]) write(join(path, name), "mine\n");
  const gitDir = join(box.repo, ".git/worktrees/repo.topic");
  write(join(gitDir, "index"), "junk");
  await box.refuses(["remove", "topic"], /--force/);
  await box.wt(["remove", "-f", "-D", "--foreground", "topic"]);
  assert.ok(!exists(path));
  await box.wt(["undo", "--yes"]);
  assert.equal(box.git(["status", "--porcelain", "--ignored"], path), " M README.md\n?? notes\n!! a.env");
  const kept = [...Deno.readDirSync(gitDir)].filter(({ name }) => name.startsWith("index.bak"));
  assert.deepEqual(kept.map(({ name }) => read(join(gitDir, name))), ["junk"]);

  write(join(gitDir, "index"), "junk");
  Deno.removeSync(path, { recursive: true });
  await box.wt(["remove", "-f", "topic"]);
  assert.deepEqual(registered(box), [box.repo]);
});

test("naming the branch of a worktree that was detached does not pass for removing it", async (box) => {
  const [one, two, three] = ["one", "two", "three"].map((name) => box.worktree(name));
  for (const path of [one, two, three]) box.git(["switch", "-q", "--detach"], path);
  await box.refuses(["remove", "one"], /is detached/);
  assert.ok(tip(box, "one"));
  await box.wt(["remove", one, "one"]);
  assert.equal((await box.json(["remove", "-D", "two"]))[0].detached_worktree, two);
  assert.equal((await box.json(["remove", "three"], COMPAT))[0].detached_worktree, three);
  assert.deepEqual([one, two, three].map(exists), [false, true, true]);
  assert.equal(box.git(["branch", "--format=%(refname:short)"]), "main");
});
