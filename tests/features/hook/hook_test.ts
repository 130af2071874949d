import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, test, write } from "../../support/sandbox.ts";

test("names narrow a hook, and the project's commands still need approval", async (box) => {
  write(box.userConfig, `[pre-merge]\ntest = "printf '[%s]' {{ target }} {{ my_key }} {{ args }} >user"`);
  write(join(box.repo, ".config/wt.toml"), `[pre-merge]\ntest = "touch project; exit 3"`);
  await box.refuses(["hook", "pre-merge", "tset"], /Did you mean test/);
  await box.refuses(["hook", "pre-merge", "project:"], /--yes/);
  assert.match((await box.wt(["hook", "pre-merge", "--dry-run", "--var", "my-key=1"])).stdout, /needs approval/);
  await box.wt(["hook", "pre-merge-command", "user:test", "--my-key=a b", "--else=1", "--", "z"]);
  assert.equal(read(join(box.repo, "user")), "[main][a b][--else=1][z]");
  assert.ok(!exists(join(box.repo, "project")));
  await box.refuses(["hook", "pre-merge", "project:", "--yes"], /exit code 3/, { code: 3 });
});

test("a background hook waits only with --foreground", async (box) => {
  write(box.userConfig, `post-start = "echo ready; touch {{ args }}"`);
  assert.match((await box.wt(["hook", "post-start", "--foreground", "--", "one"])).stderr, /ready$/m);
  assert.match((await box.wt(["hook", "post-start", "--", "two"])).stderr, /background/);
  await eventually("the hook runs", () => exists(join(box.repo, "two")));
});

test("show expands with stand-ins for what is not known yet", async (box) => {
  write(join(box.repo, ".config/wt.toml"), `pre-start = "echo {{ base }} {{ vars.db.port }} {{ pr_url }}"`);
  const [shown] = await box.json(["hook", "show", "pre-create", "--expanded"]);
  assert.deepEqual([shown.expanded, shown.needs_approval], ["echo main '<vars.db.port>' '<pr_url>'", true]);
  await box.refuses(["hook", "show", "pre-strat"], /pre-start/, { code: 2 });
});
