import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, type Sandbox, test, write } from "../../support/sandbox.ts";
import { subjects } from "../../support/scenes.ts";
import { everything } from "../../support/undo.ts";

const CONTINUE = ["merge", "--continue"];
const ABORT = ["merge", "--abort"];

/** Two commits and uncommitted work, against a main that has changed `a` and `b` too. */
function contested(box: Sandbox) {
  box.commit(box.repo, { a: "0\n", b: "0\n", other: "0\n" });
  const cwd = box.worktree("topic", { a: "mine\n" });
  box.commit(cwd, { b: "mine\n" }, "#7 Change b");
  box.commit(box.repo, { a: "theirs\n", b: "theirs\n" }, "Theirs");
  write(join(cwd, "draft"), "uncommitted\n");
  return { cwd, before: everything(box, box.repo, cwd) };
}

test("a dry run names the first conflict that the rebase would meet, and changes nothing", async (box) => {
  const { cwd, before } = contested(box);
  assert.match((await box.wt(["merge", "--dry-run"], { cwd })).stdout, /Would stop at a conflict in a, b/);
  assert.deepEqual((await box.json(["merge", "--dry-run", "--no-squash"], { cwd })).conflicts, ["a"]);
  assert.deepEqual(everything(box, box.repo, cwd), before);
  for (const name of ["a", "b"]) write(join(cwd, name), "theirs\n");
  assert.equal((await box.json(["merge", "--dry-run"], { cwd })).conflicts, undefined);
});

test("--continue goes on with the same options, and one undo takes back the whole merge", async (box) => {
  const { cwd, before } = contested(box);
  const flags = ["--no-ff", "-m", "#1 Land it"];
  await box.refuses(["merge", ...flags], /conflict in a, b[^]*`wt merge --continue`.*`wt merge --abort`/, { cwd });
  await box.refuses(["merge", "--branch", "topic"], /wt merge --continue --branch topic/);
  write(join(cwd, "a"), "both\n");
  await box.refuses(CONTINUE, /not yet resolved in b\n/, { cwd });
  box.git(["add", "b"], cwd);
  await box.refuses(CONTINUE, /not yet resolved in b\n/, { cwd });
  write(join(cwd, "b"), "both\n");
  write(join(cwd, "other"), "adapted\n");
  const result = await box.json(CONTINUE);
  assert.deepEqual(result, {
    branch: "topic",
    target: "main",
    committed: true,
    squashed: true,
    rebased: true,
    removed: true,
  });
  assert.deepEqual(["a", "b", "other", "draft"].map((name) => read(join(box.repo, name))), [
    "both\n",
    "both\n",
    "adapted\n",
    "uncommitted\n",
  ]);
  assert.equal(box.git(["log", "-1", "--format=%B", "main^2"]).trim(), "#1 Land it");
  const landed = box.sha("main");

  await box.wt(["undo"]);
  assert.deepEqual(everything(box, box.repo, cwd), before);
  await box.refuses(CONTINUE, /No merge has stopped/, { cwd });
  await box.wt(["undo", "--redo"]);
  assert.deepEqual([box.sha("main"), exists(cwd)], [landed, false]);
});

test("--continue stops at each later conflict, and after a failed pre-merge it can be run again", async (box) => {
  const { cwd, before } = contested(box);
  write(box.userConfig, `pre-merge = "test -e ~/passes"`);
  await box.refuses(["merge", "--no-squash", "--no-remove"], /conflict in a\n/, { cwd });
  write(join(cwd, "a"), "both\n");
  await box.refuses(CONTINUE, /another conflict, in b/, { cwd });
  write(join(cwd, "b"), "both\n");
  await box.refuses(CONTINUE, /pre-merge/, { cwd });
  write(join(box.home, "passes"), "");
  await box.wt(CONTINUE, { cwd });
  assert.deepEqual(subjects(box).slice(0, 4), ["Change draft", "#7 Change b", "Change a", "Theirs"]);
  await box.refuses(ABORT, /No merge has stopped/, { cwd });
  await box.wt(["undo"]);
  assert.deepEqual(everything(box, box.repo, cwd), before);
});

test("a conflict that leaves no markers waits for `git add`", async (box) => {
  box.commit(box.repo, { binary: "\0base", gone: "0\n" });
  const cwd = box.worktree("topic", { binary: "\0mine", gone: "mine\n" });
  box.commit(box.repo, { binary: "\0theirs", gone: null });
  await box.refuses(["merge"], /conflict in binary, gone/, { cwd });
  await box.refuses(CONTINUE, /not yet resolved in binary, gone/, { cwd });
  box.git(["add", "binary", "gone"], cwd);
  await box.wt(CONTINUE, { cwd });
  assert.equal(read(join(box.repo, "gone")), "mine\n");
});

const INTERLUDES: Record<string, (box: Sandbox, cwd: string) => unknown> = {
  "nothing": () => {},
  "git rebase --abort": (box, cwd) => box.git(["rebase", "--abort"], cwd),
  "git rebase --continue": (box, cwd) => {
    for (const name of ["a", "b"]) write(join(cwd, name), "both\n");
    box.git(["add", "a", "b"], cwd);
    box.git(["-c", "core.editor=true", "rebase", "--continue"], cwd);
  },
};

for (const [name, interlude] of Object.entries(INTERLUDES)) {
  test(`--abort puts back the state from before the command, after ${name}`, async (box) => {
    const { cwd, before } = contested(box);
    await box.refuses(["merge"], /conflict/, { cwd });
    interlude(box, cwd);
    assert.deepEqual(await box.json(ABORT, { cwd }), { branch: "topic", target: "main", kept_at: null });
    assert.deepEqual(everything(box, box.repo, cwd), before);
    await box.refuses(ABORT, /No merge has stopped/, { cwd });
  });
}

test("--abort keeps a half-made resolution, which undo does not overwrite", async (box) => {
  const { cwd, before } = contested(box);
  await box.refuses(["merge"], /conflict/, { cwd });
  write(join(cwd, "a"), "staged\n");
  box.git(["add", "a"], cwd);
  write(join(cwd, "a"), "on disk\n");
  await box.refuses(["undo"], /wt merge --abort/, { cwd });
  const { kept_at } = await box.json([...ABORT, "--branch", "topic"]);
  assert.deepEqual([box.git(["show", `${kept_at}^:a`]), box.git(["show", `${kept_at}:a`])], ["staged", "on disk"]);
  box.git(["update-ref", "-d", kept_at]);
  assert.deepEqual(everything(box, box.repo, cwd), before);
});

test("without a journal, --continue lands and --abort says what stays", async (box) => {
  const { cwd } = contested(box);
  write(box.userConfig, "undo.keep-days = 0");
  await box.refuses(["merge"], /conflict/, { cwd });
  assert.match((await box.wt(ABORT, { cwd })).stderr, /no record of this merge/);
  await box.refuses(["merge"], /conflict/, { cwd });
  await box.refuses([...CONTINUE, "--no-ff"], /--continue/, { cwd, code: 2 });
  for (const name of ["a", "b"]) write(join(cwd, name), "both\n");
  await box.wt(CONTINUE, { cwd });
  assert.equal(read(join(box.repo, "draft")), "uncommitted\n");
});

test("other commands name wt's abort for a stopped merge, and git's for a later rebase of the user's", async (box) => {
  const { cwd } = contested(box);
  await box.refuses(["merge"], /conflict/, { cwd });
  await box.refuses(["remove", "topic"], /paused[^]*`wt merge --abort`/);
  box.git(["rebase", "--abort"], cwd);
  box.commit(cwd, { more: "1\n" });
  await box.run("git", ["rebase", "main"], { cwd });
  await box.refuses(["remove", "topic"], /paused[^]*`git rebase --abort`/);
});
