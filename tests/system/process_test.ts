// Both ways of starting a program give the same results.
import assert from "node:assert/strict";
import { join } from "node:path";
import { PROJECT, test } from "../support/sandbox.ts";

const EXPECTED = {
  streams: [3, null, "out\n", "err\n"],
  words: [0, null, "[][a b][日本][a=é][]", ""],
  folder: [0, null, "/\n", ""],
  noInput: [0, null, "", ""],
  emptyInput: [0, null, "", ""],
  large: true,
  unreadInput: [0, null, "deaf\n", ""],
  brokenPipe: [0, null, "y\n", "141\n"],
  killed: [130, "SIGINT", "", ""],
  lateOutput: [0, null, "late\n", ""],
  lateExit: [4, null, "", ""],
  lingering: [0, null, "early\n", ""],
  detached: [0, null, "", ""],
  attached: [1, null, "", ""],
  dialogue: [0, null, "ready?\ngo\n", ""],
  brokenDialogue: "Unexpected end of JSON input",
  endless: "timed out",
  missing: "Cannot find the program no-such-program",
  folderGone: "The folder /no/such/folder is gone",
  otherPath: "Cannot find the program sh",
  nul: true,
  many: 80,
};

for (const way of ["deno", "direct"]) {
  test(`programs are fed, heard and waited for: ${way}`, async (box) => {
    const probe = join(PROJECT, "tests/system/process_probe.ts");
    const { stdout, stderr } = await box.run(Deno.execPath(), ["run", "-A", "--no-config", probe, way]);
    assert.equal(stderr, "");
    const { answers, usualByDeno, leaked } = JSON.parse(stdout);
    assert.deepEqual(answers, EXPECTED);
    assert.equal(usualByDeno === 0, way === "direct" && Deno.build.os === "linux");
    assert.equal(leaked, 0);
  });
}
