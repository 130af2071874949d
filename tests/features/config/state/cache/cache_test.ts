import assert from "node:assert/strict";
import { exists, test, write } from "../../../../support/sandbox.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

test("cache and logs each list and clear their own folder", async (box) => {
  const file = (folder: string) => `${box.repo}/.git/wt/${folder}/deep/file`;
  for (const [folder, other] of [["cache", "logs"], ["logs", "cache"]]) {
    for (const name of [folder, other]) write(file(name), "x");
    assert.equal((await box.wt(["config", "state", folder, "list"])).stdout, `${file(folder)}\n`);
    await box.wt(["config", "state", folder, "clear"]);
    assert.deepEqual([exists(file(folder)), exists(file(other))], [false, true]);
  }
});

test("under compat the cache is described by kind, and includes the previous branch", async (box) => {
  const cache = ["config", "state", "cache"];
  box.worktree("topic", { "a.txt": "a\n" });
  write(box.userConfig, `ci.command = """echo '{"status": "passed"}'"""`);
  box.git(["config", "worktrunk.history", "topic"]);
  box.git(["config", "worktrunk.hints.worktree-path", "1"]);
  await box.wt(["list", "--full"]);

  const full = await box.json(cache, COMPAT);
  const ci = full.ci_status.find(({ branch }: { branch: string }) => branch === "topic");
  assert.deepEqual([ci.status, ci.head, full.hints], ["passed", box.sha("topic"), ["worktree-path"]]);
  assert.ok(full.git_commands_cache > 0);
  await box.wt([...cache, "clear"]);
  assert.equal((await box.json(cache, COMPAT)).previous_branch, "topic");
  await box.wt([...cache, "clear"], COMPAT);
  assert.deepEqual(await box.json(cache, COMPAT), {
    previous_branch: null,
    ci_status: [],
    max_pr_number: null,
    summaries: [],
    git_commands_cache: 0,
    hints: [],
  });
});
