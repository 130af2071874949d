import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, type Sandbox, test } from "../../../support/sandbox.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

/** The result arrives only once every process that holds the output has ended, so a survivor shows in stdout. */
const CHILD = "(sleep 20; echo survived) &";

async function tethered(box: Sandbox, branch: string, prelude = "") {
  const cwd = box.worktree(branch);
  const script = `${prelude}\n${CHILD} touch ~/${branch}; wait`;
  const started = box.start(join(box.bin, "wt"), ["step", "tether", "--", "sh", "-c", script], { cwd });
  await eventually("the command runs", () => exists(join(box.home, branch)));
  return { ...started, cwd };
}

test("tether ends the group when the worktree is removed, renamed or replaced", async (box) => {
  const [removed, renamed, replaced] = await Promise.all([
    tethered(box, "removed"),
    tethered(box, "renamed", "trap '' TERM"),
    tethered(box, "replaced"),
  ]);
  box.git(["worktree", "move", renamed.cwd, `${renamed.cwd}-2`]);
  Deno.removeSync(replaced.cwd, { recursive: true });
  Deno.mkdirSync(replaced.cwd);
  await box.wt(["remove", "removed"]);
  const results = await Promise.all([removed, renamed, replaced].map(({ result }) => result));
  assert.deepEqual(results.map(({ code, stdout }) => [code, stdout]), [[143, ""], [137, ""], [143, ""]]);
});

test("tether passes signals on, keeps the exit code, and ends what the command leaves", async (box) => {
  const { pid, result } = await tethered(box, "topic", "trap 'echo caught; exit 5' INT");
  Deno.kill(pid, "SIGINT");
  assert.deepEqual(await result, { code: 5, stdout: "caught\n", stderr: "" });
  assert.deepEqual(await box.tryWt(["step", "tether", "--", `${CHILD} exit 3`]), { code: 3, stdout: "", stderr: "" });
  await box.refuses(["step", "tether"], /no command/, { code: 2 });
  await box.refuses(["step", "tether", "--", "no-such-program", "x"], /Cannot find/, { code: 127 });
});

test("tether runs where -C says, even outside a repository", async (box) => {
  box.commit(box.repo, { "web/index": "" });
  for (const folder of [join(box.repo, "web"), box.home]) {
    assert.equal((await box.wt(["step", "tether", "-C", folder, "--", "pwd", "-P"])).stdout, `${folder}\n`);
  }
});

test("under compat tether fails only if the program cannot start", async (box) => {
  await box.wt(["step", "tether", "--", "sh", "-c", "exit 3"], COMPAT);
  await box.refuses(["step", "tether", "--", "echo hi"], /Cannot find/, COMPAT);
});
