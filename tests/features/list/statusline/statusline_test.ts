import assert from "node:assert/strict";
import { join } from "node:path";
import { GH, gitHub, graphqlError, hosted } from "../../../support/github.ts";
import { eventually, read, test, write } from "../../../support/sandbox.ts";

const STATUSLINE = ["list", "statusline"];

test("the statusline takes five git calls, and never asks the remote", async (box) => {
  box.origin();
  const cwd = box.worktree("topic", { "a.txt": "one\n" });
  write(join(cwd, "a.txt"), "one\ntwo\nthree\n");
  const log = join(box.root, "log");
  box.interceptGit(`echo "$*" >>${log}`);
  const [row, ...others] = await box.json(STATUSLINE, { cwd });
  assert.deepEqual([row.branch, row.commit.sha, others], ["topic", box.sha("topic"), []]);
  assert.doesNotMatch(read(log), /ls-remote/);
  write(log, "");
  assert.equal((await box.wt(STATUSLINE, { cwd })).stdout, "topic  !↑  @+2  ↑1  ^+1\n");
  assert.ok(read(log).trim().split("\n").length <= 5, read(log));
});

test("many prompts start one refresh, and none waits for it", async (box) => {
  const [calls, gate] = [join(box.root, "calls"), join(box.root, "gate")];
  box.program("checks", `echo >>${calls}; until [ -e ${gate} ]; do sleep 0.05; done; echo passed`);
  write(box.userConfig, 'ci.command = "checks"');
  for (const { stdout } of await Promise.all([1, 2, 3].map(() => box.wt(STATUSLINE)))) {
    assert.equal(stdout, "main  ^\n");
  }
  write(gate, "");
  await eventually("the status shows", async () => (await box.wt(STATUSLINE)).stdout === "main  ^  ✓\n");
  assert.equal(read(calls), "\n");
});

test("a forge that failed is not asked again at once", async (box) => {
  hosted(box, "https://github.example.com/team/app.git");
  const mock = gitHub(box);
  mock.intercept = () => graphqlError("RATE_LIMITED", "API rate limit exceeded");
  await eventually("the failure shows", async () => (await box.wt(STATUSLINE)).stdout.includes("⚠"));
  assert.equal(mock.calls.length, 1);
}, GH);

test("Claude Code gets directory, model and context, in a repository or not", async (box) => {
  const line = async (directory: string, env = {}) => {
    const input = JSON.stringify({
      workspace: { current_dir: directory },
      model: { display_name: "Opus" },
      context_window: { used_percentage: 41.6 },
    });
    return (await box.wt([...STATUSLINE, "--format=claude-code"], { cwd: box.root, input, env })).stdout;
  };
  assert.ok((await line(box.worktree("topic"))).includes("\x1b[1mtopic"));
  assert.equal(await line(box.home, { NO_COLOR: "1" }), "~  Opus  42%\n");
  assert.match(await line(join(box.root, "gone")), /gone.*Opus/);
  assert.match((await box.wt([...STATUSLINE, "--format=claude-code"], { input: "{" })).stdout, /main/);
});

test("a sparse checkout counts only its cone", async (box) => {
  const files = ["top", "a/file", "a/in/deep/file", "a/out/file", "b/file"];
  const cwd = box.worktree("topic", Object.fromEntries(files.map((name) => [name, `${name}\n`])));
  box.git(["sparse-checkout", "set", "--cone", "a/in"], cwd);
  assert.equal((await box.wt(STATUSLINE, { cwd })).stdout, "topic  ↑  ↑1  ^+3\n");
});

test("outside a repository the line is empty, and only JSON fails", async (box) => {
  assert.deepEqual(await box.wt(STATUSLINE, { cwd: box.home }), { code: 0, stdout: "", stderr: "" });
  assert.equal((await box.tryWt([...STATUSLINE, "--format=json"], { cwd: box.home })).code, 1);
});

test("the pace shows only when a rate limit is likely to be hit", async (box) => {
  const halfway = (seconds: number, used_percentage: number) => ({
    used_percentage,
    resets_at: Date.now() / 1000 + seconds / 2,
  });
  const line = async (fiveHours: number, sevenDays: number, LC_ALL = "C") => {
    const rate_limits = { five_hour: halfway(18_000, fiveHours), seven_day: halfway(604_800, sevenDays) };
    const options = { cwd: box.home, input: JSON.stringify({ rate_limits }), env: { NO_COLOR: "1", LC_ALL } };
    return (await box.wt([...STATUSLINE, "--format=claude-code"], options)).stdout;
  };
  assert.equal(await line(40, 40), "~\n");
  assert.match(await line(80, 60), /^~ {2}1\.6×\(\d\d:\d\d–\d\d:\d\d\)\n$/);
  assert.match(await line(60, 95, "en_US"), /^~ {2}95%\((\w{3})–\1 [\d:]+[ap]m\)\n$/);
});
