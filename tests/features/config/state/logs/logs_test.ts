import assert from "node:assert/strict";
import { eventually, exists, test, write } from "../../../../support/sandbox.ts";

const LOGS = ["config", "state", "logs"];
const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

test("a hook's log names its branch and hook, and under compat the logs come by kind", async (box) => {
  const folder = `${box.repo}/.git/wt/logs`;
  write(box.userConfig, 'post-start.server = "echo up"');
  await box.wt(["switch", "-c", "team/topic"]);
  await eventually("the hook has run", () => exists(`${folder}/commands.jsonl`));
  for (const file of ["gone/internal/remove.log", "trace.log", "notes.txt"]) write(`${folder}/${file}`, "x");
  const { command_log, hook_output, diagnostic, ...rest } = await box.json(LOGS, COMPAT);
  assert.deepEqual([command_log[0].file, diagnostic[0].file, diagnostic.length, rest], [
    "commands.jsonl",
    "trace.log",
    1,
    {},
  ]);
  for (const files of [hook_output, await box.json(LOGS)] as Record<string, string>[][]) {
    const origins = ["server", "remove"].map((wanted) => files.find(({ name }) => name === wanted))
      .map((file) => [file?.branch, file?.source, file?.hook_type]);
    assert.deepEqual(origins, [["team/topic", "user", "post-start"], [null, "internal", null]]);
  }
  await box.wt([...LOGS, "clear"]);
  assert.equal((await box.wt(LOGS)).stdout, "");
});
