import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, test, write } from "../support/sandbox.ts";
import { addSubmodule, destination, listed, SCHEMA_2, tip } from "../support/scenes.ts";

test("in a bare repository the default branch's worktree is the primary one", async (box) => {
  const bare = join(box.root, "project/.git");
  box.git(["clone", "-q", "--bare", box.repo, bare]);
  write(box.userConfig, 'worktree-path = "~/{{ branch }}"\n');
  const [main, feature] = [join(box.home, "main"), join(box.home, "feature")];
  assert.deepEqual(await box.json(["list"], { cwd: bare }), []);
  await box.wt(["switch", "-c", "feature"], { cwd: bare });
  await box.wt(["switch", "^"], { cwd: bare });
  const row = await listed(box, [], { cwd: bare });
  assert.deepEqual([row("main").is_main, row("feature").is_main], [true, false]);
  box.commit(feature, { "a.txt": "a\n" });
  assert.equal(await destination(box, ["merge"], { cwd: feature }), main);
  assert.ok(exists(join(main, "a.txt")) && !exists(feature));
  await box.refuses(["remove", "-f", "main"], /main/, { cwd: bare });
  assert.ok(exists(main));
});

test("a repository with core.bare unset is an ordinary one", async (box) => {
  box.git(["config", "--unset", "core.bare"]);
  const row = (await listed(box, [], { cwd: box.worktree("feature") }))("main");
  assert.deepEqual([row.is_main, row.path], [true, box.repo]);
});

test("inside a submodule the main worktree is its checkout, not its git dir", async (box) => {
  addSubmodule(box);
  const sub = join(box.repo, "sub");
  const { path } = await box.json(["switch", "-c", "feature"], { cwd: sub });
  assert.equal(path, `${sub}.feature`);
  assert.equal((await listed(box, [], { cwd: path }))("main").path, sub);
  assert.equal(await destination(box, ["remove"], { cwd: path }), sub);
});

test("with a separate git dir the main worktree is still the checkout", async (box) => {
  box.git(["init", "-q", "--separate-git-dir", join(box.home, "store.git")]);
  const { path } = await box.json(["switch", "-c", "feature"]);
  assert.equal(path, box.pathOf("feature"));
  box.commit(path, { "a.txt": "a\n" });
  assert.equal(await destination(box, ["merge"], { cwd: path }), box.repo);
  assert.equal(read(join(box.repo, "a.txt")), "a\n");
});

test("behind a symlink the shell stays on the logical path", async (box) => {
  box.commit(box.repo, { "src/a.txt": "a\n" });
  const link = join(box.home, "link");
  Deno.symlinkSync(box.root, link);
  const cwd = await destination(box, ["switch", "-c", "feature"], { cwd: join(link, "repo/src") });
  assert.equal(cwd, join(link, "repo.feature/src"));
  const row = (await listed(box, [], { cwd }))("feature");
  assert.deepEqual([row.is_current, row.symbols], [true, "_"]);
  const back = await destination(box, ["remove", join(link, "repo.feature")], { cwd });
  assert.ok([join(link, "repo"), join(link, "repo/src")].includes(back), back);
});

test("a repository without commits is listed, and gets worktrees on unborn branches", async (box) => {
  const cwd = join(box.root, "fresh");
  box.git(["init", "-q", cwd]);
  write(join(cwd, "new.txt"), "");
  assert.equal((await listed(box, [], { cwd }))("main").working_tree.untracked, true);
  assert.match((await box.wt(["list"], { cwd })).stdout, /@ main/);
  await box.refuses(["switch", "-c", "feature", "--base", "main"], /commit/, { cwd });
  const bare = join(box.root, "empty.git");
  box.git(["init", "-q", "--bare", bare]);
  for (const [from, branch] of [[cwd, "feature"], [bare, "main"]]) {
    const { path, created_branch } = await box.json(["switch", "-c", branch], { cwd: from });
    assert.deepEqual([created_branch, box.git(["status", "-sb"], path)], [true, `## No commits yet on ${branch}`]);
    box.commit(path, { first: "" });
    assert.equal(box.git(["rev-list", "--count", branch], from), "1");
  }
});

test("a worktree on an unborn branch is listed, entered and removed", async (box) => {
  const path = box.pathOf("pages");
  box.git(["worktree", "add", "-q", "--detach", path]);
  box.git(["switch", "-q", "--orphan", "pages"], path);
  assert.equal((await listed(box))("pages").main, undefined);
  assert.ok(!(await listed(box, SCHEMA_2))("pages").head);
  assert.equal(await destination(box, ["switch", "pages"]), path);
  await box.wt(["remove", "pages"]);
  assert.ok(!exists(path));
});

test("an unrelated history has no counts, is not merged, and is kept", async (box) => {
  box.git(["branch", "apart", box.git(["commit-tree", "-m", "Apart", "main^{tree}"])]);
  const { path } = await box.json(["switch", "apart"]);
  const { default_branch: relation } = (await listed(box, SCHEMA_2))("apart");
  assert.deepEqual([relation.orphan, relation.ahead ?? null, relation.behind ?? null], [true, null, null]);
  await box.refuses(["merge"], /history|histories|common/i, { cwd: path });
  await box.wt(["remove", "apart"]);
  assert.ok(tip(box, "apart"));
});

test("a shallow clone without a merge base suggests deepening, and keeps the branch", async (box) => {
  box.worktree("feature", { "a.txt": "a\n" });
  box.commit(box.repo, { "b.txt": "b\n" });
  const cwd = join(box.root, "shallow");
  box.git(["clone", "-q", "--depth=1", "--no-single-branch", `file://${box.repo}`, cwd]);
  const { path } = await box.json(["switch", "feature"], { cwd });
  assert.equal((await listed(box, [], { cwd }))("feature").main?.ahead, undefined);
  await box.refuses(["merge"], /--unshallow|--deepen/, { cwd: path });
  assert.equal((await box.json(["remove", "feature"], { cwd }))[0].branch_outcome, "retained_unmerged");
});

test("files outside a sparse checkout are neither changes nor deletions", async (box) => {
  box.commit(box.repo, { "in/a.txt": "a\n", "out/b.txt": "b\n" });
  const cwd = box.worktree("feature");
  box.git(["sparse-checkout", "set", "in"], cwd);
  assert.equal((await listed(box))("feature").symbols, "_");
  write(join(cwd, "in/a.txt"), "edited\n");
  assert.equal((await box.json(["merge"], { cwd })).removed, true);
  assert.equal(box.git(["diff", "--name-only", "main^", "main"]), "in/a.txt");
});

test("in a worktree nested in the main checkout, the deepest one is current", async (box) => {
  const cwd = join(box.repo, ".trees/feature");
  box.git(["worktree", "add", "-q", "-b", "feature", cwd]);
  const row = await listed(box, [], { cwd });
  assert.deepEqual([row("feature").is_current, row("main").is_current], [true, false]);
  box.commit(cwd, { "a.txt": "a\n" });
  assert.equal(await destination(box, ["merge"], { cwd }), box.repo);
  assert.ok(!exists(cwd) && exists(join(box.repo, "a.txt")));
});
