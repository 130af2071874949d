import assert from "node:assert/strict";
import { read, test } from "../../../../../support/sandbox.ts";

const PROFILE = ["config", "state", "logs", "profile"];

test("-vv records each git call for the profile, and no secret", async (box) => {
  await box.refuses(PROFILE, /no trace.*-vv/s);
  box.git(["config", "http.extraHeader", "Authorization: hunter2"]);
  const { stderr } = await box.wt(["-vv", "list"]);
  const profile = await box.json(PROFILE);
  assert.equal(profile.command_count + 1, stderr.match(/git .* {2}\[\//g)?.length, "all but the report's own call");
  assert.ok(profile.by_type.some(({ command }: { command: string }) => command === "git for-each-ref"));
  assert.match((await box.wt(PROFILE)).stdout, /By command\n/);
  for (const file of ["trace.log", "trace.jsonl", "subprocess.log", "diagnostic.md"]) {
    const text = read(`${box.repo}/.git/wt/logs/${file}`);
    assert.ok(text.includes("git for-each-ref") && !text.includes("hunter2"), file);
  }
});

test("a trace from elsewhere is summed up, outside a repository too", async (box) => {
  const call = (ts: number, dur_us: number, context: string, cmd = "git -c a=b status -s") => (
    { kind: "cmd_completed", ts, tid: ts, context, cmd, dur_us, ok: true }
  );
  const instant = (ts: number, event: string) => ({ kind: "instant", ts, event });
  const records = [
    call(10, 100, "a"),
    call(110, 50, "a"),
    call(110, 10, "b"),
    instant(20, "List collect started"),
    instant(50, "Skeleton rendered"),
    { kind: "cmd_completed", cmd: 1 },
  ];
  const input = `junk\n${records.map((record) => JSON.stringify(record)).join("\n")}`;
  const profile = await box.json([...PROFILE, "-"], { cwd: box.home, input });
  assert.deepEqual(profile.by_type, [{ command: "git status", count: 3, total_us: 160, max_us: 100, avg_us: 53 }]);
  assert.deepEqual([profile.traced_us, profile.peak_concurrency, profile.parallelism], [150, 2, 160 / 150]);
  assert.deepEqual([profile.cache.same_context_extra_calls, profile.cache.same_context_extra_us], [1, 50]);
  assert.equal(profile.key_intervals.time_to_skeleton_us, 30);
  await box.refuses([...PROFILE, "-"], /no records/, { input: "junk\n" });
});
