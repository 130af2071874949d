import assert from "node:assert/strict";
import { join } from "node:path";
import { COMPAT, noted } from "../../support/hooks.ts";
import { read, test, write } from "../../support/sandbox.ts";
import { conflicting, destination, tip } from "../../support/scenes.ts";

test("--path places a new worktree, and never on tracked files or for one that exists", async (box) => {
  box.commit(box.repo, { "lib/x": "x" });
  const path = join(box.root, "elsewhere");
  assert.equal((await box.json(["switch", "-c", "team/a", "--path", "../elsewhere"])).path, path);
  assert.equal((await box.json(["switch", "team/a", "--path", path])).action, "existing");
  await box.refuses(["switch", "team/a", "--path", "../other"], /already has a worktree/);
  await box.refuses(["switch", "-c", "b", "--clobber", "--path", "lib"], /files that main tracks/);
  assert.equal(read(join(box.repo, "lib/x")), "x");
});

test("a new branch tracks the remote namesake that it starts from, and mentions one that it does not", async (box) => {
  box.origin();
  box.git(["push", "-q", "origin", "main:docs", "main:other"]);
  await box.wt(["switch", "-c", "docs", "--base", "docs"]);
  assert.equal(box.git(["rev-parse", "--abbrev-ref", "docs@{u}"]), "origin/docs");
  assert.match((await box.wt(["switch", "-c", "other"])).stderr, /origin\/other exists/);
});

test("`-` leads to the worktree that was left, not to another on its branch", async (box) => {
  const [first, second] = [box.worktree("a"), join(box.root, "second")];
  box.git(["worktree", "add", "-qf", second, "a"]);
  for (const cwd of [second, first]) {
    await box.wt(["switch", "main"], { cwd });
    assert.equal(await destination(box, ["switch", "-"]), cwd);
  }
});

test("pre-switch gets a folder that exists, and no target path before the worktree is made", async (box) => {
  write(
    box.userConfig,
    `pre-switch = "echo {{ worktree_path }} {{ target_worktree_path | default('none') }} >>~/notes"`,
  );
  for (const args of [["-c", "a"], ["a"]]) await box.wt(["switch", ...args]);
  assert.deepEqual(noted(box), [`${box.repo} none`, `${box.pathOf("a")} ${box.pathOf("a")}`]);
});

test("-x knows where the switch came from, and under compat names a program", async (box) => {
  box.worktree("a");
  const run = async (env: object, ...args: string[]) =>
    (await box.wt(["switch", "a", "-x", ...args], { env: { ...env } })).stdout;
  assert.equal(await run({}, "echo {{ base }}"), "main\n");
  box.program("my tool", 'printf "[%s]" "$@"');
  assert.equal(await run(COMPAT, "my tool", "--", "{{ base }} $x"), "[main $x]");
  await box.refuses(["switch", "a", "-x", "echo hi"], /no program 'echo hi'/, { env: COMPAT });
  await box.refuses(["switch", "-c", "b", "-x", "echo {{ branch"], /Cannot render/);
  assert.equal(tip(box, "b"), undefined);
});

test("a shell that stayed in a merged worktree can switch and undo", async (box) => {
  const cwd = box.worktree("a", { a: "a" });
  const { stdout } = await box.run("sh", ["-c", "wt merge && wt switch ^ && wt undo"], { cwd });
  assert.deepEqual([stdout, read(join(cwd, "a"))], [`${box.repo}\n`, "a"]);
});

test("a deleted worktree in a folder of worktrees leads back to its repository", async (box) => {
  const env = { WORKTRUNK_DELETED_CWD: join(box.root, "repo-trees/a/sub") };
  Deno.mkdirSync(join(box.root, "repo-trees"));
  assert.equal(await destination(box, ["switch", "^"], { cwd: box.root, env }), box.repo);
});

test("a base that is given as the path of a paused rebase is its branch", async (box) => {
  const path = conflicting(box, "a");
  box.tryGit(["rebase", "main"], path);
  const { base_branch } = await box.json(["switch", "-c", "b", "--base", path]);
  assert.deepEqual([base_branch, tip(box, "b")], ["a", tip(box, "a")]);
});
