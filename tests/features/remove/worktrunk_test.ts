import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, test, write } from "../../support/sandbox.ts";
import { tip } from "../../support/scenes.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

test("leaving a removed worktree runs post-switch where the user arrives", async (box) => {
  const arrivals = join(box.home, "arrivals");
  box.commit(box.repo, { ".config/wt.toml": 'post-switch = "echo {{ branch }} $PWD >> ~/arrivals"\n' });
  box.worktree("other");
  // Nobody moves, so there is nothing to approve.
  await box.wt(["remove", "other"]);
  await box.wt(["remove", "--yes"], { cwd: box.worktree("here") });
  await eventually("the hook runs", () => exists(arrivals) && read(arrivals));
  const dev = box.worktree("dev");
  await box.wt(["merge", "dev", "--yes"], { cwd: box.worktree("topic", { "a": "1\n" }) });
  await eventually("it runs after the merge", () => read(arrivals).includes("dev"));
  assert.equal(read(arrivals), `main ${box.repo}\ndev ${dev}\n`);
});

test("under compat the answer has Worktrunk's kinds, outcomes and order", async (box) => {
  const [shared, twin] = [box.worktree("shared"), join(box.root, "twin")];
  box.git(["worktree", "add", "-q", "-f", twin, "shared"]);
  box.git(["branch", "loose"]);
  Deno.removeSync(box.worktree("gone"), { recursive: true });
  const rows: Record<string, unknown>[] = await box.json(["remove", "loose", "gone", twin], COMPAT);
  assert.deepEqual(
    rows.map((row) => [row.branch, row.kind, row.pruned, row.branch_outcome, row.branch_checked_out_at]),
    [
      ["shared", "worktree", false, "not_attempted", shared],
      ["loose", "branch_only", false, "deleted", null],
      ["gone", "branch_only", true, "deleted", null],
    ],
  );
  assert.equal((await box.refuses(["remove", "nothing", "--format=json"], /no branch/, COMPAT)).stdout, "");
});

test("under compat every refusal exits with 1, and -D does not override the config", async (box) => {
  box.worktree("topic");
  await box.refuses(["remove", "topic", "-D", "--no-delete-branch"], /contradict/, COMPAT);
  write(box.userConfig, 'pre-remove = "exit 7"\nremove.delete-branch = false\n');
  await box.refuses(["remove", "topic", "-D"], /contradict/, COMPAT);
  await box.refuses(["remove", "topic"], /code 7/, { code: 7 });
  assert.equal((await box.refuses(["remove", "topic", "--format=json"], /code 7/, COMPAT)).stdout, "[]\n");
  assert.ok(tip(box, "topic"));
});
