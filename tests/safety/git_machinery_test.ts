// Hooks, filters and merge drivers that rewrite things, or in which a command dies.
import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { gitHook, subjects, tip } from "../support/scenes.ts";
import { collectGarbage, everything } from "../support/undo.ts";

const DIE_ONCE = "if mkdir ~/died 2>/dev/null; then kill -KILL 0; fi";

function earlierVersion(box: Sandbox, said: string, name: string) {
  const [, folder] = /earlier versions are in (\S+files)/.exec(said) ?? assert.fail(said);
  return read(join(folder.replace(/^~/, box.home), name));
}

for (const [ending, code] of [["true", 0], ["false", 1]] as const) {
  for (const whose of ["git's", "wt's"]) {
    test(`what ${whose} pre-commit hook overwrites is kept when it exits with ${code}`, async (box) => {
      const cwd = box.worktree("topic");
      for (const name of ["draft", "other"]) write(join(cwd, name), "as typed");
      const script = `echo formatted >draft; ${ending}`;
      if (whose === "git's") gitHook(box, "pre-commit", script);
      else write(box.userConfig, `pre-commit = "${script}"`);
      const result = await box.tryWt(["step", "commit", "-m", "Work"], { cwd });
      assert.deepEqual([result.code, /`wt undo` takes/.test(result.stderr)], [code, code === 0]);
      assert.match(result.stderr, /Changed while the hooks ran: draft\n/);
      await box.wt(["undo"]);
      assert.equal(earlierVersion(box, result.stderr, "draft"), "as typed");
      assert.deepEqual([read(join(cwd, "draft")), subjects(box, "topic")], ["formatted\n", ["Start"]]);
    });
  }
}

test("an edit that a killed hook had put aside is kept", async (box) => {
  const cwd = box.worktree("topic");
  write(join(cwd, "README.md"), "as typed");
  gitHook(box, "pre-commit", `echo hello >README.md; ${DIE_ONCE}`);
  await box.tryWt(["merge"], { cwd });
  assert.equal(earlierVersion(box, (await box.wt(["list"])).stderr, "README.md"), "as typed");
});

test("a merge goes on with the commit that post-commit amended, and is undone whole", async (box) => {
  const cwd = box.worktree("topic", { a: "a" });
  write(join(cwd, "b"), "b");
  gitHook(box, "post-commit", '[ -n "$AGAIN" ] || AGAIN=1 git commit -q --amend -m Amended');
  const before = everything(box, box.repo, cwd);
  await box.wt(["merge", "--branch", "topic"]);
  assert.deepEqual(subjects(box), ["Amended", "Start"]);
  collectGarbage(box);
  await box.wt(["undo"]);
  assert.deepEqual(everything(box, box.repo, cwd), before);
});

test("a death in a merge driver leaves nothing for the next merge to land", async (box) => {
  box.commit(box.repo, { ".gitattributes": "README.md merge=own\n" });
  box.git(["config", "merge.own.driver", `${DIE_ONCE}; cat %B >>%A`]);
  const cwd = box.worktree("topic", { "README.md": "topic\n" });
  box.commit(box.repo, { "README.md": "main\n" });
  await box.tryWt(["merge"], { cwd });
  assert.ok(exists(join(box.home, "died")));
  await box.wt(["merge"], { cwd });
  assert.equal(box.git(["ls-files"]), ".gitattributes\nREADME.md");
});

test("a worktree whose checkout was killed is completed by the next command", async (box) => {
  box.commit(box.repo, { ".gitattributes": "m filter=own\n", a: "first file", b: "b", m: "m", z: "z" });
  box.git(["config", "filter.own.smudge", `${DIE_ONCE}; cat`]);
  await box.tryWt(["switch", "-c", "topic"]);
  const path = box.pathOf("topic");
  assert.ok(!exists(join(path, "z")));
  write(join(path, "a"), "fir");
  write(join(path, "b"), "edited since");
  assert.match((await box.wt(["switch", "topic"])).stderr, /interrupted: creating the worktree for topic/);
  assert.deepEqual([box.git(["status", "-s"], path), read(join(path, "a"))], [" M b", "first file"]);
  assert.doesNotMatch(box.git(["worktree", "list", "--porcelain"]), /locked/);
});

for (const flags of [[], ["--partial"]]) {
  test(`undo ${flags} brings back no branch whose history git has lost`, async (box) => {
    box.commit(box.repo, { base: "base" });
    write(join(box.worktree("topic", { a: "a" }), "draft"), "draft");
    await box.wt(["remove", "-fD", "--foreground", "topic"]);
    box.git(["reset", "-q", "--hard", "HEAD^"]);
    collectGarbage(box);
    assert.match((await box.tryWt(["undo", ...flags])).stderr, /no longer has all that \w+ is built on/);
    assert.deepEqual([tip(box, "topic"), box.tryGit(["fsck"]).code], [undefined, 0]);
  });
}

test("a file that was only meant to be added comes back after a gc, in a sound repository", async (box) => {
  const path = box.worktree("topic");
  write(join(path, "new"), "new");
  box.git(["add", "--intent-to-add", "new"], path);
  await box.wt(["remove", "-f", "--foreground", "topic"]);
  collectGarbage(box);
  await box.wt(["undo"]);
  assert.deepEqual([box.git(["status", "-s"], path), box.tryGit(["fsck"]).code], [" A new", 0]);
});
