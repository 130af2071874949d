import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, test } from "../../../support/sandbox.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

const EACH = ["step", "for-each"];

test("for-each keeps values as text, and passes over a missing worktree", async (box) => {
  const odd = "a$(id)'b";
  box.worktree(odd);
  Deno.removeSync(box.worktree("gone"), { recursive: true });
  const words = await box.wt([...EACH, "--", "printf", "[%s]", "{{ branch }}", "", "$HOME;"]);
  assert.equal(words.stdout, `[main][][$HOME;][${odd}][][$HOME;]`);
  assert.match(words.stderr, /Skipped gone/);
  assert.equal((await box.wt([...EACH, "--", "echo {{ branch }} | cat"])).stdout, `main\n${odd}\n`);
  await box.refuses(EACH, /no command/, { code: 2 });
  await box.refuses([...EACH, "-j", "0", "--", "true"], /--jobs/, { code: 2 });
});

test("for-each goes on after a failure, and keeps stdout for the JSON answer", async (box) => {
  box.worktree("topic");
  const args = [...EACH, "--format=json", "--", "cat; test {{ branch }} = topic || exit 7"];
  const { stdout, stderr } = await box.refuses(args, /Failed in 1 of 2 worktrees: main/);
  assert.deepEqual(JSON.parse(stdout).map((row: { exit_code: number }) => row.exit_code), [7, 0]);
  assert.match(stderr, /"branch":"topic"/);
});

test("for-each -j runs commands together and labels their lines", async (box) => {
  box.worktree("topic");
  const meet =
    "touch ~/{{ branch }}; for i in $(seq 300); do [ -e ~/main -a -e ~/topic ] && exec echo met; sleep .1; done";
  const { stdout } = await box.wt([...EACH, "-j", "2", "--", meet]);
  assert.deepEqual(stdout.trim().split("\n").sort(), ["main │ met", "topic │ met"]);
});

test("Ctrl-C stops for-each before the next worktree", async (box) => {
  const path = box.worktree("topic");
  const { pid, result } = box.start(join(box.bin, "wt"), [...EACH, "--", "touch began; exec sleep 30"]);
  await eventually("the first command runs", () => exists(join(box.repo, "began")));
  Deno.kill(-pid, "SIGINT");
  assert.equal((await result).code, 130);
  assert.ok(!exists(join(path, "began")));
});

// Ctrl-C reaches a whole group, and wt may see the command end before it hears the signal. Here it never hears it.
for (
  const [what, command, code] of [
    ["dies of Ctrl-C", "kill -INT $$", 130],
    ["handles Ctrl-C and succeeds", "trap 'exit 0' INT; kill -INT $PPID $$", 130],
    ["dies of its group's SIGTERM", "kill -TERM $PPID $$", 143],
  ] as const
) {
  test(`for-each starts nothing more once a command ${what}`, async (box) => {
    const path = box.worktree("topic");
    await box.refuses([...EACH, "--", `touch began; ${command}`], /Interrupted/, { code });
    assert.deepEqual([box.repo, path].map((folder) => exists(join(folder, "began"))), [true, false]);
  });
}

test("for-each stops when its command is terminated, and still answers", async (box) => {
  box.worktree("topic");
  const args = [...EACH, "--format=json", "--", "sh", "-c", "kill $$"];
  const { stdout } = await box.refuses(args, /Interrupted/, { code: 143, ...COMPAT });
  assert.deepEqual(JSON.parse(stdout), [
    { branch: "main", path: box.repo, success: false, skipped: false, exit_code: 143, error: "killed by signal 15" },
  ]);
});

test("for-each answers when wt itself gets a signal", async (box) => {
  box.worktree("topic");
  const { pid, result } = box.start(join(box.bin, "wt"), [
    ...EACH,
    "--format=json",
    "--",
    "touch began; exec sleep 30",
  ]);
  await eventually("the first command runs", () => exists(join(box.repo, "began")));
  Deno.kill(pid, "SIGTERM");
  const { code, stdout } = await result;
  assert.deepEqual([code, JSON.parse(stdout).map((row: { exit_code: number }) => row.exit_code)], [143, [143]]);
});

test("under compat one word is a program, whose output goes to stderr", async (box) => {
  Deno.removeSync(box.worktree("gone"), { recursive: true });
  box.program("say it", "echo spoken");
  const { stdout, stderr } = await box.wt([...EACH, "--", "say it"], COMPAT);
  assert.deepEqual([stdout, /^spoken$/m.test(stderr)], ["", true]);
  const missing = await box.refuses([...EACH, "--format=json", "--", "echo hi"], /no program/, COMPAT);
  assert.deepEqual(JSON.parse(missing.stdout).map((row: { exit_code: null }) => row.exit_code), [null]);
  assert.equal((await box.refuses([...EACH, "--format=json", "--", "echo", "{{ nope }}"], /nope/, COMPAT)).stdout, "");
});
