// The ways that macOS takes to learn about processes, with this system's `ps` and `lsof`.
import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, test, write } from "../support/sandbox.ts";
import { StandIn } from "../support/stand_in.ts";

test("without /proc, --reap finds a process in a folder with an odd name, and no other", async (box) => {
  const path = join(box.root, "caf\u00e9 \u65e5\u672c\t\\n");
  box.git(["worktree", "add", "-q", "-b", "topic", path]);
  const inside = box.start("sleep", ["20"], { cwd: path });
  const outside = box.start("sleep", ["20"], { cwd: box.worktree("other") });
  try {
    const { stderr } = await box.wt(["remove", "--reap", "topic"], { env: { WT_NO_PROC: "1", LANG: "C" } });
    assert.match(stderr, new RegExp(`Ended sleep \\(${inside.pid}\\)\n`));
  } finally {
    Deno.kill(outside.pid);
  }
  assert.notEqual((await inside.result).code, 0);
}, { needs: ["ps", "lsof"] });

test("without /proc, a probe ends a job that left its shell's session", async (box) => {
  write(join(box.home, ".bashrc"), "(setsid sleep 60 & echo $! >>~/pids)\n");
  const tmp = join(box.root, "t\u00e9 mp");
  Deno.mkdirSync(tmp);
  await box.tryWt(["config", "shell", "install", "bash", "--yes"], { env: { WT_NO_PROC: "1", TMPDIR: tmp } });
  const pids = read(join(box.home, "pids")).trim().split("\n").join(",");
  assert.doesNotMatch((await box.run("ps", ["-o", "state=", "-p", pids])).stdout, /[^Z\s]/);
}, { needs: ["ps", "bash", "setsid"] });

test("without /proc, an agent is known while it runs, also to itself, and can be stopped", async (box) => {
  box.env.WT_NO_PROC = "1";
  await using agents = new StandIn(box);
  await agents.start("topic", "work");
  await box.refuses(["remove", "topic"], /agent \(stand-in\) is working/, { env: { TZ: "Asia/Tokyo" } });
  await box.wt(["agent", "stop", "topic"]);
  await box.wt(["remove", "topic"]);

  await agents.start("own", "run echo a >a.txt; wt merge; echo $? >~/code");
  const code = join(box.home, "code");
  assert.equal(await eventually("it has merged", () => exists(code) && read(code)), "0\n");
}, { needs: ["ps", "tmux"] });
