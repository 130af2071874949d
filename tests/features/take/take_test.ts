import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, type Sandbox, test, write } from "../../support/sandbox.ts";
import { addSubmodule, beforeGit, conflicting, pauseRebase } from "../../support/scenes.ts";
import { Terminal } from "../../support/terminal.ts";
import { collectGarbage, everything, filesIn, ignore } from "../../support/undo.ts";

/** Thirty numbered lines, some of them replaced. */
function lines(edits: Record<number, string> = {}) {
  return Array.from({ length: 30 }, (_, index) => `${edits[index] ?? index}\n`).join("");
}

function status(box: Sandbox) {
  return box.git(["status", "--porcelain", "-z", "--no-renames", "-uall"]).split("\0").slice(0, -1);
}

function writeAll(root: string, files: Record<string, string | Uint8Array>) {
  for (const [path, content] of Object.entries(files)) write(join(root, path), content);
}

test("take brings every kind of change, leaves all else alone, repeats and is undone", async (box) => {
  const start = ["gone", "run", "both", "ours", "mine", "to-folder", "to-file/a"];
  box.commit(box.repo, Object.fromEntries(start.map((path) => [path, "base\n"])));
  const source = box.worktree("topic", { both: "theirs\n", "to-folder": null, "to-file/a": null });
  box.commit(box.repo, { both: "ours\n", ours: "ours\n", added: "ours\n" });
  Deno.removeSync(join(source, "to-file"));
  Deno.removeSync(join(source, "gone"));
  Deno.chmodSync(join(source, "run"), 0o755);
  Deno.symlinkSync("run", join(source, "link"));
  writeAll(source, { "to-file": "file\n", "to-folder/b": "b\n", 'odd\n"$x': new Uint8Array([0, 255, 1]) });
  write(join(box.repo, "mine"), "staged\n");
  box.git(["add", "mine"]);
  write(join(box.repo, "mine"), "unstaged\n");
  const [before, objects] = [everything(box, box.repo, source), box.git(["count-objects"])];

  const planned = await box.json(["take", "topic", "--dry-run"]);
  assert.deepEqual([everything(box, box.repo, source), box.git(["count-objects"])], [before, objects]);
  const { stdout, stderr } = await box.wt(["take", "topic", "--format=json"]);
  assert.deepEqual(JSON.parse(stdout), { ...planned, dry_run: false });
  assert.match(stderr, /commits here changed in: both\n/);
  assert.deepEqual(status(box), [
    ...["M  both", "D  gone", "A  link", "MM mine", 'A  odd\n"$x', "M  run"],
    ...["A  to-file", "D  to-file/a", "D  to-folder", "A  to-folder/b"],
  ]);
  for (const { path } of planned.files) assert.equal(filesIn(box.repo)[path], filesIn(source)[path]);
  assert.deepEqual(everything(box, source).worktrees, before.worktrees.slice(1));
  collectGarbage(box);
  box.git(["fsck", "--no-dangling"]);
  assert.match((await box.wt(["take", "topic"])).stderr, /Nothing to take/);

  write(join(box.repo, "both"), "later\n");
  await box.refuses(["undo"], /newer work.*both/);
  box.git(["restore", "both"]);
  await box.wt(["undo"]);
  assert.deepEqual(everything(box, box.repo, source), before);
});

test("take reads paths from the user's directory, and tells a named file from a folder", async (box) => {
  box.commit(box.repo, { "src/ours": "base\n", "src/gone": "base\n", ".gitattributes": "*.bat eol=crlf\n" });
  const source = box.worktree("topic", { "src/gone": null, "src/a.ts": "a\n", "[id].md": "1\n", "i.md": "2\n" });
  box.commit(box.repo, { "src/ours": "ours\n", "src/added": "ours\n" });
  ignore(box, ".env");
  writeAll(source, { ".env": "secret\n", "src/skip.log": "log\n", "run.bat": "a\r\n" });
  write(join(box.repo, "run.bat"), "a\r\n");
  const cwd = join(box.repo, "src");

  await box.wt(["take", "topic", ".", ":!*.log", "../[id].md", ":/*.bat"], { cwd });
  assert.deepEqual(status(box), ["A  [id].md", "A  run.bat", "A  src/a.ts", "D  src/gone"]);
  assert.equal(read(join(box.repo, "run.bat")), "a\r\n");
  await box.wt(["take", "topic", "ours", join(source, "i.md")], { cwd });
  assert.deepEqual([read(join(cwd, "ours")), read(join(box.repo, "i.md"))], ["base\n", "2\n"]);

  const before = everything(box, box.repo);
  await Promise.all([
    box.refuses(["take", "topic", "src/skip.log", "src/a.js"], /src\/a.js matches no file.*\n.*src\/a.ts/),
    box.refuses(["take", "topic", "src/added"], /Only this side has it/),
    box.refuses(["take", "topic", ".env"], /is ignored in topic/),
    box.refuses(["take", "topic", "../elsewhere"], /outside/, { code: 2 }),
    box.refuses(["take", "topic", ""], /empty/, { code: 2 }),
    box.refuses(["take", "topik"], /Did you mean topic/),
    box.refuses(["take", "@"], /is this worktree/),
  ]);
  assert.deepEqual(everything(box, box.repo), before);
});

test("take overwrites no kind of uncommitted work without --force, and undo brings it back", async (box) => {
  const tracked = ["staged", "unstaged", "hidden", "deleted", "missing"];
  box.commit(box.repo, Object.fromEntries(tracked.map((path) => [path, "base\n"])));
  const incoming = [...tracked, "untracked", "ignored", "cache", "blocker/file", "new"];
  box.worktree("topic", Object.fromEntries(incoming.map((path) => [path, "theirs\n"])));
  ignore(box, "ignored", "*.tmp", "blocker");
  writeAll(box.repo, { staged: "mine\n", missing: "theirs\n", "new/staged": "mine\n" });
  box.git(["add", "."]);
  box.git(["update-index", "--skip-worktree", "hidden"]);
  for (const path of ["unstaged", "hidden", "untracked", "ignored", "cache/a.tmp", "blocker"]) {
    write(join(box.repo, path), `my ${path}\r\n`, 0o600);
  }
  for (const path of ["deleted", "missing"]) Deno.removeSync(join(box.repo, path));
  const before = everything(box, box.repo);

  await box.refuses(["take", "topic"], /overwrite uncommitted work in: .* and 5 more/);
  assert.deepEqual(everything(box, box.repo), before);
  assert.deepEqual((await box.json(["take", "topic", "-f"])).overwritten, [
    ...["blocker", "cache/a.tmp", "deleted", "hidden", "ignored"],
    ...["missing", "new/staged", "staged", "unstaged", "untracked"],
  ]);
  for (const path of incoming) assert.equal(read(join(box.repo, path)), "theirs\n");
  assert.equal(box.git(["write-tree"]), box.sha("topic^{tree}"));
  collectGarbage(box);
  await box.wt(["undo"]);
  assert.deepEqual(everything(box, box.repo), before);
});

test("undoing a take that deleted hidden files hides them again", async (box) => {
  box.commit(box.repo, { assumed: "base\n", skipped: "base\n", later: "base\n" });
  box.worktree("topic", { assumed: null, skipped: null });
  box.git(["update-index", "--assume-unchanged", "assumed"]);
  box.git(["update-index", "--skip-worktree", "skipped"]);
  writeAll(box.repo, { assumed: "mine\n", skipped: "mine\n" });
  await box.wt(["take", "topic", "--force"]);
  box.git(["update-index", "--skip-worktree", "later"]);
  await box.wt(["undo"]);
  assert.equal(box.git(["ls-files", "-v", "assumed", "later", "skipped"]), "h assumed\nS later\nS skipped");
  for (const path of ["assumed", "skipped"]) assert.equal(read(join(box.repo, path)), "mine\n");
});

test("take --commit merges one commit's change, from a branch without a worktree", async (box) => {
  box.commit(box.repo, { text: lines() });
  const source = box.worktree("topic", { text: lines({ 2: "first" }), extra: "extra\n" });
  box.commit(source, { text: lines({ 2: "first", 12: "second" }) });
  box.commit(source, { text: lines({ 2: "first", 12: "second", 25: "clash" }) });
  box.git(["update-ref", "refs/remotes/origin/far", "topic"]);
  box.git(["mv", "text", "moved"]);
  box.commit(box.repo, { moved: lines({ 25: "ours" }) });
  const before = everything(box, box.repo);
  const commit = (...args: string[]) => box.git(["commit-tree", "-m", "x", ...args, "topic^{tree}"]);

  await Promise.all([
    box.refuses(["take", "topic", "--commit", "HEAD"], /conflicts with this side in: moved/),
    box.refuses(["take", "topic", "--commit", "HEAD~9"], /not a commit in topic/),
    box.refuses(["take", "topic", "--commit", "HEAD", "extra"], /matches no file that/),
    box.refuses(["take", "topic", "--commit", commit("-p", "main", "-p", "topic")], /is a merge/),
  ]);
  assert.deepEqual(everything(box, box.repo), before);
  await box.wt(["take", "origin/far", "--commit", "HEAD~2", "text"]);
  await box.wt(["take", "topic", "--commit", "HEAD~1"]);
  assert.deepEqual(status(box), ["M  moved"]);
  assert.equal(read(join(box.repo, "moved")), lines({ 2: "first", 12: "second", 25: "ours" }));
  await box.wt(["take", commit(), "--commit", "HEAD", "extra"]);
  assert.deepEqual(status(box), ["A  extra", "M  moved"]);
  for (let count = 0; count < 3; count++) await box.wt(["undo"]);
  assert.deepEqual(everything(box, box.repo), before);
});

test("take -p takes the chosen hunks, and checks for newer work after the choice", async (box) => {
  box.commit(box.repo, { text: lines() });
  const source = box.worktree("topic");
  const text = join(box.repo, "text");
  writeAll(source, { text: lines({ 2: "a", 14: "b", 27: "c" }), new: "new\n", binary: new Uint8Array([0, 1]) });
  const before = everything(box, box.repo, source);

  assert.match((await box.wt(["take", "topic", "-p"], { input: "q\n" })).stderr, /no hunks to choose from: binary/);
  assert.deepEqual(everything(box, box.repo, source), before);
  await box.wt(["take", "topic", "-p"], { input: "y\nn\ny\nn\n" });
  await box.wt(["take", "topic", "-p", "text"], { input: "y\nn\n" });
  assert.deepEqual([status(box), read(text)], [["A  new", "M  text"], lines({ 2: "a", 14: "b" })]);
  await box.wt(["undo"]);
  await box.wt(["undo"]);
  assert.deepEqual(everything(box, box.repo, source), before);

  const happened = beforeGit(box, '*" --patch "*', `echo meanwhile > '${text}'`);
  await box.refuses(["take", "topic", "-p", "text"], /overwrite uncommitted work in: text/, { input: "a\n" });
  happened();
  assert.equal(read(text), "meanwhile\n");
});

test("take -p asks on a terminal, and Ctrl-C drops the choices", async (box) => {
  box.commit(box.repo, { text: lines() });
  box.worktree("topic", { text: lines({ 2: "a", 27: "b" }) });
  for (const [key, code, expected] of [["C-c", 130, lines()], ["n", 0, lines({ 2: "a" })]] as const) {
    await using terminal = await Terminal.start(box, ["wt", "take", "topic", "-p"]);
    await terminal.waitFor("(1/2)");
    await terminal.enter("y");
    await terminal.waitFor("(2/2)");
    await terminal.press(key, ...key === "n" ? ["Enter"] : []);
    assert.equal(await terminal.exitCode(), code);
    assert.equal(read(join(box.repo, "text")), expected);
  }
}, { needs: ["tmux"] });

test("take stays clear of conflicts, paused operations and other repositories", async (box) => {
  const source = conflicting(box, "topic");
  writeAll(source, { fine: "fine\n", "nested/file": "theirs\n" });
  box.tryGit(["merge", "main"], source);
  box.git(["init", "-q", "nested"]);
  await Promise.all([
    box.refuses(["take", "topic", "README.md"], /topic has conflicts in: README.md/),
    box.refuses(["take", "topic"], /merge is paused/),
    box.refuses(["take", "topic", "nested", "-f"], /another repository is in the way: nested/),
  ]);
  await box.wt(["take", "topic", "fine"]);
  assert.deepEqual(status(box), ["A  fine", "?? nested/"]);

  Deno.removeSync(join(box.repo, "nested"), { recursive: true });
  const other = box.worktree("other");
  addSubmodule(box);
  assert.match((await box.wt(["take", "main"], { cwd: other })).stderr, /Submodules are not taken: sub/);
  assert.ok(exists(join(other, "fine")) && !exists(join(other, "sub")));
  pauseRebase(box, box.repo);
  await box.refuses(["take", "other"], /rebase is paused/);
});
