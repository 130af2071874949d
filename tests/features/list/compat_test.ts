import assert from "node:assert/strict";
import { join } from "node:path";
import { test, write } from "../../support/sandbox.ts";
import { listed, publish } from "../../support/scenes.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };
const SCHEMA_1 = ["--config-set", "list.json-schema = 1"];

test("under compat the schema is 2 unless it is set, and the statusline has its colours", async (box) => {
  box.worktree("topic", { a: "1\n" });
  box.git(["config", "worktrunk.state.topic.marker", "🚧"]);
  const { marker, display } = (await listed(box, [], COMPAT))("topic");
  assert.deepEqual([marker, display.statusline], [
    "🚧",
    "topic  \x1b[2m↑\x1b[22m🚧  \x1b[32m↑1\x1b[0m  ^\x1b[32m+1\x1b[0m",
  ]);
  assert.equal((await listed(box, SCHEMA_1, COMPAT))("topic").marker, "🚧");
});

test("under compat the symbols are Worktrunk's, and a staged rename is still not safe to delete", async (box) => {
  box.git(["worktree", "add", "-q", "--detach", "../loose"]);
  box.git(["mv", "README.md", "moved"], box.worktree("renamed"));
  box.git(["rm", "-q", "README.md"], box.worktree("deleted"));
  box.git(["checkout", "-q", "-b", "aside"]);
  const row = await listed(box, ["--branches", ...SCHEMA_1], COMPAT);
  const symbols = [null, "renamed", "deleted", "aside", "main"].map((branch) => row(branch).symbols);
  assert.deepEqual(symbols, ["⊘_", "»–", "✘–", "⚐^", "/_"]);
  assert.ok(row(null).statusline.startsWith(row(null).commit.short_sha));
});

test("under compat a worktree that is gone has no facts, and a remote branch hides only when tracked", async (box) => {
  box.origin();
  Deno.removeSync(box.worktree("gone", { a: "1\n" }), { recursive: true });
  box.git(["push", "-q", "origin", "gone"]);
  const { items: [, gone, ...remotes] } = await box.json(["list", "--remotes"], COMPAT);
  assert.deepEqual([gone.head.subject, gone.default_branch.ahead, gone.display.symbols], [null, null, "⊟"]);
  assert.deepEqual(remotes.map(({ remote, branch }: Record<string, string>) => [remote, branch]), [["origin", "gone"]]);
});

test("under compat exactly the chosen columns show, and wrong ones are refused", async (box) => {
  box.program("checks", "echo passed");
  write(box.userConfig, 'ci.command = "checks"\nlist.columns = ["age", "ci"]\n');
  assert.match((await box.wt(["list"], COMPAT)).stdout, /^ +Age +CI\n@ +\w+ +✓\n$/);
  const wrong = [
    'columns = ["nope"]',
    'columns = ["age", "age"]',
    'custom-columns.A = { template = "{{ nope }}" }',
    'custom-columns.A = { template = "{{ branch" }',
    'custom-columns.A = { template = "x", width = 0 }',
  ];
  for (const line of wrong) {
    write(box.userConfig, `list.${line}\n`);
    const { code, stdout } = await box.tryWt(["list"], COMPAT);
    assert.deepEqual([code, stdout], [1, ""], line);
  }
  write(box.userConfig, 'list.custom-columns.A.template = "{{ vars.a }}{{ git.branch.b }}"\n');
  await box.wt(["list"], COMPAT);
});

test("under compat Claude Code gets a short path and a moon, and a narrow line drops cells", async (box) => {
  const path = box.worktree("topic", { a: "1\n" });
  write(join(path, "new"), "1\n");
  const line = async (COLUMNS: string) => {
    const input = JSON.stringify({ workspace: { current_dir: path }, context_window: { used_percentage: 78 } });
    const env = { ...COMPAT.env, HOME: box.root, COLUMNS };
    const { stdout } = await box.wt(["list", "statusline", "--format=claude-code"], { input, env });
    return stdout.replace(/\x1b\[\d+m/g, "");
  };
  assert.equal(await line("200"), " ~/repo.topic  ?↑  @+1  ↑1  ^+1  🌓 78%\n");
  assert.equal(await line("35"), " ~/repo.topic  ?↑  @+1  🌓 78%\n");
});

test("under compat a branch at a lagging default branch is integrated into its upstream", async (box) => {
  box.origin();
  box.worktree("topic");
  publish(box, { theirs: "1\n" });
  const item = await listed(box, [], COMPAT);
  assert.equal(item("topic").default_branch.integration.reason, "ancestor");
  assert.equal(item("main").default_branch, undefined);
  assert.match(item("main").display.statusline, /↓1.*⇣1/);
});

test("under compat a detached commit is integrated only by its ancestry", async (box) => {
  box.git(["checkout", "-q", "--detach"], box.worktree("topic", { a: "1\n" }));
  box.commit(box.repo, { a: "1\n", b: "2\n" });
  const item = await listed(box, ["--branches"], COMPAT);
  assert.deepEqual([item(null).display.state, item("topic").display.state], ["diverged", "integrated"]);
});
