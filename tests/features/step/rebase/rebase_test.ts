// A rebase is made away from the worktree, and must still be git's own in all that a user can see.
import assert from "node:assert/strict";
import { join } from "node:path";
import { noted } from "../../../support/hooks.ts";
import { exists, read, type Sandbox, test, write } from "../../../support/sandbox.ts";
import { addSubmodule, conflicting, gitHook, subjects, tip } from "../../../support/scenes.ts";
import { everything, ignore } from "../../../support/undo.ts";

const REBASE = ["step", "rebase"];

/** A branch with `count` commits, behind main. One commit takes a shorter way than several. */
function behind(box: Sandbox, count: number) {
  const cwd = box.worktree("feature");
  for (let index = 0; index < count; index++) {
    box.commit(cwd, { [`own-${index}`]: "own\n" }, `Own ${index}\n\n  Body  `);
  }
  box.commit(box.repo, { ahead: "ahead\n" }, "Ahead");
  return cwd;
}

for (const count of [1, 2]) {
  test(
    `a rebase of ${count} gives the commits that git gives, signed, and runs git's hooks in the worktree`,
    async (box) => {
      const env = { GIT_COMMITTER_DATE: "2024-01-01T00:00:00Z", GIT_AUTHOR_NAME: "Someone else" };
      const cwd = behind(box, count);
      const old = tip(box, "feature") ?? "";
      await box.run("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", join(box.home, "key")]);
      for (const pair of ["gpg.format ssh", `user.signingKey ${box.home}/key`, "commit.gpgSign true"]) {
        box.git(["config", ...pair.split(" ")]);
      }
      await box.run("git", ["rebase", "main"], { cwd, env });
      const expected = tip(box, "feature");
      box.git(["reset", "-q", "--hard", old], cwd);
      for (const name of ["pre-rebase", "post-checkout", "post-rewrite"]) {
        gitHook(box, name, `echo ${name} $(git branch --show-current) $(ls ahead 2>/dev/null) $(tail -n 1) >>~/notes`);
      }
      await box.wt(REBASE, { cwd, env });
      assert.deepEqual([tip(box, "feature"), box.sha("ORIG_HEAD", cwd)], [expected, old]);
      assert.match(box.git(["cat-file", "commit", "feature"]), /gpgsig/);
      assert.deepEqual(noted(box), [
        "pre-rebase feature",
        "post-checkout feature ahead",
        `post-rewrite feature ahead ${old} ${expected}`,
      ]);
      assert.equal(box.tryGit(["diff-index", "--quiet", "HEAD"], cwd).code, 0);
    },
    { needs: ["ssh-keygen"] },
  );

  test(`a rebase of ${count} leaves alone an ignored file that its commits once tracked, and an intended one`, async (box) => {
    box.commit(box.repo, { ".env": "sample\n" });
    const cwd = box.worktree("feature");
    box.git(["rm", "-q", "--cached", ".env"], cwd);
    for (let index = 0; index < count; index++) box.commit(cwd, { ".gitignore": `.env\n#${index}\n` });
    box.commit(box.repo, { ahead: "ahead\n" });
    for (const name of [".env", "intended"]) write(join(cwd, name), "precious\n");
    box.git(["add", "-N", "intended"], cwd);
    await box.wt(REBASE, { cwd });
    assert.deepEqual([read(join(cwd, ".env")), box.git(["status", "-s"], cwd)], ["precious\n", " A intended"]);
  });

  test(`a rebase of ${count} keeps a patch that the target has at another place`, async (box) => {
    const text = (...values: string[]) =>
      values.map((value, index) => `[${index}]\n1\n2\n3\n${value}\n4\n5\n6\n`).join("");
    box.commit(box.repo, { text: text("off", "off") });
    const cwd = box.worktree("feature", { text: text("off", "on") });
    if (count > 1) box.commit(cwd, { more: "more" });
    box.commit(box.repo, { text: text("on", "off") });
    await box.wt(REBASE, { cwd });
    assert.equal(read(join(cwd, "text")), text("on", "on"));
  });

  test(`a rebase of ${count} uses the project's merge driver, and settles a submodule that moved on`, async (box) => {
    addSubmodule(box);
    write(join(box.repo, "tools/both.sh"), '#!/bin/sh\ncat "$2" >>"$1"\n', 0o755);
    box.commit(box.repo, { "deep/.gitattributes": "log merge=both\n", "deep/log": "" });
    box.git(["config", "merge.both.driver", "./tools/both.sh %A %B"]);
    const [first, second] = ["1", "2"].map((text) => box.commit(join(box.root, "library"), { "code.txt": text }));
    const cwd = box.worktree("feature");
    for (const [root, commit] of [[cwd, second], [box.repo, first]]) {
      box.git(["submodule", "update", "-q", "--init", "--remote"], root);
      box.git(["checkout", "-q", commit], join(root, "sub"));
      box.commit(root, { "deep/log": `${root === cwd ? "ours" : "theirs"}\n` });
    }
    if (count > 1) box.commit(cwd, { more: "more" });
    await box.wt(REBASE, { cwd });
    assert.deepEqual([read(join(cwd, "deep/log")), box.sha("feature:sub")], ["theirs\nours\n", second]);
  });
}

test("a commit that the target has taken over and changed since is skipped, and notes follow the others", async (box) => {
  const cwd = box.worktree("feature", { a: "one\n" });
  box.commit(box.repo, { ahead: "ahead\n" }, "Ahead");
  box.git(["cherry-pick", "feature"]);
  box.commit(box.repo, { a: "two\n" }, "Further");
  box.commit(cwd, { b: "b\n" }, "Own");
  box.git(["config", "notes.rewriteRef", "refs/notes/commits"]);
  box.git(["notes", "add", "-m", "Noted", "feature"]);
  await box.wt(REBASE, { cwd });
  assert.deepEqual([subjects(box, "main..feature"), box.git(["notes", "show", "feature"])], [["Own"], "Noted"]);
});

test("a conflict is a paused git rebase with its autostash, which can be continued, abandoned or undone", async (box) => {
  box.commit(box.repo, { other: "other\n" });
  box.git(["config", "rerere.enabled", "true"]);
  const cwd = conflicting(box, "feature");
  box.commit(cwd, { later: "later\n" }, "Later");
  write(join(cwd, "other"), "uncommitted\n");
  const before = everything(box, cwd);
  const pause = () => box.refuses(REBASE, /conflict in README\.md/, { cwd });
  await pause();
  assert.match(box.git(["status"], cwd), /rebase in progress[^]*both modified: +README\.md/);
  await box.wt(["undo"]);
  assert.deepEqual(everything(box, cwd), before);
  await pause();
  box.git(["rebase", "--abort"], cwd);
  assert.deepEqual(everything(box, cwd), before);
  await pause();
  write(join(cwd, "README.md"), "resolved\n");
  await box.refuses(["undo"], /newer work.*README/);
  box.git(["add", "README.md"], cwd);
  box.git(["-c", "core.editor=true", "rebase", "--continue"], cwd);
  assert.deepEqual([box.git(["status", "-sb"], cwd), subjects(box, "main..feature").length], [
    "## feature\n M other",
    2,
  ]);

  box.git(["reset", "-q", "--hard", "feature@{1}"], cwd);
  await pause();
  assert.equal(read(join(cwd, "README.md")), "resolved\n");
});

test("a rebase does not pause where continuing it would overwrite an ignored file, or forget what is staged", async (box) => {
  const cwd = conflicting(box, "feature");
  box.commit(cwd, { "local.db": "sample" });
  box.commit(cwd, { "local.db": null });
  write(join(cwd, "staged"), "staged");
  box.git(["add", "staged"], cwd);
  await box.refuses(REBASE, /forget what is staged: staged/, { cwd });
  ignore(box, "*.db");
  write(join(cwd, "local.db"), "precious");
  const before = everything(box, cwd);
  await box.refuses(REBASE, /overwrite.*local\.db/, { cwd });
  assert.deepEqual(everything(box, cwd), before);
});

test("a merge commit is rebased away only if it added nothing", async (box) => {
  const cwd = behind(box, 1);
  box.git(["merge", "-q", "main"], cwd);
  box.commit(box.repo, { second: "2" });
  await box.wt(REBASE, { cwd });
  box.commit(box.repo, { third: "3" });
  box.git(["merge", "-q", "--no-commit", "main"], cwd);
  box.commit(cwd, { fix: "by hand" });
  box.commit(box.repo, { fourth: "4" });
  for (const args of [REBASE, ["merge", "--no-squash"]]) await box.refuses(args, /would drop.*: fix/, { cwd });
  await box.wt(["merge"], { cwd });
  assert.ok(exists(join(box.repo, "fix")));
});
