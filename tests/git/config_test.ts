import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { addSubmodule, listed, SCHEMA_2, subjects, tip } from "../support/scenes.ts";

function configure(box: Sandbox, settings: Record<string, string>) {
  for (const [key, value] of Object.entries(settings)) box.git(["config", key, value]);
}

test("status.showUntrackedFiles=no does not hide new files", async (box) => {
  configure(box, { "status.showUntrackedFiles": "no" });
  const cwd = box.worktree("feature");
  write(join(cwd, "new.txt"), "new\n");
  assert.equal((await listed(box))("feature").symbols, "?–");
  await box.refuses(["remove", "feature"], /new\.txt/);
  await box.wt(["merge"], { cwd });
  assert.equal(read(join(box.repo, "new.txt")), "new\n");
});

test("diff.relative and diff.ignoreSubmodules do not make a branch look merged", async (box) => {
  addSubmodule(box);
  box.commit(box.repo, { "src/a.txt": "a\n" });
  box.worktree("outside", { "top.txt": "top\n" });
  const bump = box.worktree("bump");
  box.git(["update-index", "--cacheinfo", `160000,${tip(box, "main")},sub`], bump);
  box.git(["commit", "-q", "-m", "Bump"], bump);
  configure(box, { "diff.relative": "true", "diff.ignoreSubmodules": "all", "submodule.sub.ignore": "all" });
  await box.wt(["remove", "outside", "bump"], { cwd: join(box.repo, "src") });
  assert.ok(tip(box, "outside") && tip(box, "bump"));
});

test("a new branch tracks a remote branch only when the names match", async (box) => {
  box.origin();
  box.git(["push", "-q", "origin", "main:theirs", "main:same"]);
  for (const mode of ["always", "inherit", "simple"]) {
    configure(box, { "branch.autoSetupMerge": mode });
    await box.wt(["switch", "-c", mode, "--base", mode === "inherit" ? "main" : "origin/main"]);
    assert.equal(box.tryGit(["config", `branch.${mode}.merge`]).stdout, "", mode);
  }
  configure(box, { "branch.autoSetupMerge": "false" });
  await box.wt(["switch", "theirs"]);
  await box.wt(["switch", "-c", "same", "--base", "origin/same"]);
  for (const name of ["theirs", "same"]) {
    assert.equal(box.git(["config", `branch.${name}.merge`]), `refs/heads/${name}`);
  }
});

test("settings that change git's output do not change the answers", async (box) => {
  const lines = (middle: string) => `1\n2\n3\n${middle}\n5\n6\n7\n`;
  box.commit(box.repo, { "é.txt": lines("4") });
  write(join(box.worktree("dirty", { "a.txt": "a\n" }), "é.txt"), lines("edited"));
  box.worktree("squashed", { "é.txt": lines("four") });
  box.commit(box.repo, { "é.txt": lines("four") }, "Squashed");
  box.commit(box.repo, { "é.txt": lines("later") });
  box.program("noise", "echo noise");
  write(join(box.repo, ".git/info/attributes"), "*.txt diff=noisy\n");
  configure(box, {
    "color.ui": "always",
    "log.showSignature": "true",
    "format.pretty": "oneline",
    "diff.external": "noise",
    "diff.noisy.textconv": "noise",
    "diff.context": "0",
    "diff.noprefix": "true",
    "status.branch": "true",
    "status.showStash": "true",
    "core.quotePath": "true",
    "i18n.logOutputEncoding": "UTF-16",
  });
  const row = await listed(box, [], { env: { LANGUAGE: "de" } });
  assert.deepEqual([row("dirty").symbols, row("dirty").commit.message], ["!↕", "Change a.txt"]);
  assert.deepEqual(row("dirty").working_tree.diff, { added: 1, deleted: 1 });
  assert.equal(row("squashed").integration_reason, "patch-id-match");
});

test("rebase and merge settings move no other branch and change no outcome", async (box) => {
  const cwd = box.worktree("feature");
  const stacked = box.commit(cwd, { "a.txt": "a\n" }, "One");
  box.git(["branch", "stacked", stacked]);
  box.commit(cwd, { "b.txt": "b\n" }, "fixup! One");
  box.commit(box.repo, { "c.txt": "c\n" }, "Meanwhile");
  configure(box, {
    "rebase.updateRefs": "true",
    "rebase.autoSquash": "true",
    "rebase.autoStash": "true",
    "merge.ff": "false",
    "branch.main.mergeOptions": "--squash",
  });
  await box.wt(["merge", "--no-squash"], { cwd });
  assert.deepEqual([subjects(box), tip(box, "stacked")], [["fixup! One", "One", "Meanwhile", "Start"], stacked]);
});

test("submodule.recurse blocks neither creating nor merging", async (box) => {
  addSubmodule(box);
  configure(box, { "submodule.recurse": "true" });
  const { path } = await box.json(["switch", "-c", "feature"]);
  box.commit(path, { "a.txt": "a\n" });
  box.commit(box.repo, { "b.txt": "b\n" });
  await box.wt(["merge"], { cwd: path });
  assert.ok(exists(join(box.repo, "a.txt")) && exists(join(box.repo, "sub/code.txt")) && !exists(path));
});

test("the repository is described by its URL as written, without credentials or rewrites", async (box) => {
  const origin = box.origin();
  const url = "https://user:hunter2@example.com/group/sub/project.git";
  configure(box, { "remote.origin.url": url, [`url.${origin}.insteadOf`]: url });
  const { repo, repo_url } = (await listed(box))("main");
  assert.equal(repo_url, "https://example.com/group/sub/project");
  assert.deepEqual([repo.host, repo.owner, repo.name, repo.remote], ["example.com", "group/sub", "project", "origin"]);
  assert.equal((await box.json(["list", ...SCHEMA_2])).repo.forge.url, repo_url);
});
