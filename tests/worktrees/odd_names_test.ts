import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, test, write } from "../support/sandbox.ts";
import { destination, listed, registered, subjects, tip } from "../support/scenes.ts";

/** Legal as a branch name. A shell that evaluates any part of it runs `mark`. */
const SHELL_TEXT = "a$(mark)`mark`;mark;'b\"c";

test("shell syntax in a branch name stays text in --execute, in any quoting", async (box) => {
  box.program("mark", 'touch "$HOME/marked"');
  const script = `printf '<%s>' {{ branch }} "{{ branch }}" '{{ branch }}'`;
  const { stdout } = await box.wt(["switch", "-c", SHELL_TEXT, "-x", script, "--", "{{ branch }}"]);
  assert.ok(stdout.includes(`<${SHELL_TEXT}>`.repeat(4)), stdout);
  write(join(box.pathOf(SHELL_TEXT), "a.txt"), "a\n");
  await box.wt(["merge", "--branch", SHELL_TEXT]);
  assert.ok(exists(join(box.repo, "a.txt")) && !exists(join(box.home, "marked")));
});

test("a hint can be pasted into a shell whatever the branch is called", async (box) => {
  const branch = "a$(mark);mark;'b";
  box.program("mark", 'touch "$HOME/marked"');
  const { stderr } = await box.refuses(["switch", branch], /wt switch/);
  const hint = /`(wt switch (?:-c|--create) [^`]+)`/.exec(stderr)?.[1] ?? assert.fail(stderr);
  assert.equal((await box.run("sh", ["-c", hint])).code, 0);
  assert.ok(tip(box, branch) && !exists(join(box.home, "marked")));
});

test("a tag named like a branch is never mistaken for it", async (box) => {
  const cwd = box.worktree("feature", { "a.txt": "a\n" });
  box.git(["tag", "feature", "refs/heads/main"]);
  box.git(["tag", "main", "refs/heads/feature"]);
  const commit = tip(box, "feature");
  assert.equal((await listed(box))("feature").main_state, "ahead");
  await box.wt(["remove", "feature"]);
  assert.equal(tip(box, "feature"), commit);
  await box.wt(["switch", "-c", "fresh"]);
  assert.equal(tip(box, "fresh"), tip(box, "main"));
  await box.wt(["switch", "feature"]);
  assert.equal(box.git(["symbolic-ref", "HEAD"], cwd), "refs/heads/feature");
  await box.wt(["merge"], { cwd });
  assert.equal(tip(box, "main"), commit);
});

test("a local branch called origin/main is not the upstream", async (box) => {
  box.origin();
  box.worktree("feature", { "a.txt": "a\n" });
  box.git(["branch", "origin/main", "feature"]);
  const row = await listed(box, ["--branches"]);
  assert.deepEqual([row("main").remote.behind, row("origin/main").main_state], [0, "ahead"]);
  assert.equal((await box.json(["remove", "feature"]))[0].branch_outcome, "retained_unmerged");
});

test("a branch that looks like a flag is listed and removed as a name", async (box) => {
  box.git(["update-ref", "refs/heads/-x", "main"]);
  assert.equal((await listed(box, ["--branches"]))("-x").main_state, "empty");
  await box.wt(["remove", "--", "-x"]);
  assert.equal(tip(box, "-x"), undefined);
});

test("a trailing slash from completion is trimmed, and a file does not shadow its branch", async (box) => {
  box.commit(box.repo, { "docs/a.txt": "a\n", "main": "a file\n" });
  const cwd = box.worktree("docs", { "b.txt": "b\n" });
  box.commit(box.repo, { "c.txt": "c\n" });
  assert.equal(await destination(box, ["switch", "docs/"]), cwd);
  await box.wt(["merge", "main/"], { cwd });
  assert.ok(exists(join(box.repo, "b.txt")));
});

test("names that git forbids create nothing, and a detached HEAD is not a branch", async (box) => {
  for (const name of ["HEAD", "two words", "../up", "a..b", "@{-1}"]) {
    assert.notEqual((await box.tryWt(["switch", "-c", name])).code, 0, name);
  }
  assert.deepEqual([registered(box), box.git(["for-each-ref", "--format=%(refname)"])], [
    [box.repo],
    "refs/heads/main",
  ]);
  box.git(["worktree", "add", "-q", "--detach", "../loose"]);
  const { stdout } = await box.wt(["switch", "../loose", "-x", "echo '<{{ branch | default(\"unset\") }}>'"]);
  assert.match(stdout, /<unset>/);
});

test("names that clash as refs or as folders are explained", async (box) => {
  box.worktree("feat/x");
  await box.refuses(["switch", "-c", "feat"], /feat\/x/);
  await box.refuses(["switch", "-c", "feat/x/y"], /feat\/x\b(?!\/)/);
  await box.refuses(["switch", "-c", "feat-x"], /feat\/x/);
  box.git(["branch", "feat-x"]);
  await box.wt(["remove", "feat-x"]);
  assert.deepEqual(registered(box), [box.repo, box.pathOf("feat/x")]);
});

test("removing a branch leaves the state of one whose name extends it with a dot", async (box) => {
  for (const branch of ["v1", "v1.2"]) {
    box.worktree(branch);
    box.git(["config", `worktrunk.state.${branch}.vars.port`, branch]);
    box.git(["config", `branch.${branch}.description`, branch]);
  }
  await box.wt(["remove", "v1"]);
  assert.deepEqual((await listed(box))("v1.2").vars, { port: "v1.2" });
  assert.equal(box.git(["config", "branch.v1.2.description"]), "v1.2");
});

test("names special to JavaScript objects are ordinary branches", async (box) => {
  const names = ["__proto__", "constructor", "123"];
  for (const name of names) await box.wt(["switch", "-c", name]);
  const rows: { branch: string }[] = await box.json(["list"]);
  assert.deepEqual(rows.map(({ branch }) => branch), ["main", "123", "__proto__", "constructor"]);
  await box.wt(["remove", ...names]);
  assert.deepEqual(names.filter((name) => tip(box, name)), []);
});

test("newlines, quotes and accents in paths survive list, merge and remove", async (box) => {
  const [cwd, file] = [join(box.root, "new\nline é"), 'naïve "one"\n[a]*.txt'];
  box.git(["worktree", "add", "-q", "-b", "feature", cwd]);
  write(join(cwd, file), "landed\n");
  const row = (await listed(box))("feature");
  assert.deepEqual([row.path, row.uncommitted_changes], [cwd, 1]);
  write(join(box.repo, file), "in the way\n");
  await box.refuses(["merge"], /naïve/, { cwd });
  Deno.removeSync(join(box.repo, file));
  await box.wt(["merge", "-m", "#1 -odd"], { cwd });
  assert.deepEqual([read(join(box.repo, file)), exists(cwd), subjects(box)[0]], ["landed\n", false, "#1 -odd"]);
});
