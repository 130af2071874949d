import assert from "node:assert/strict";
import { join } from "node:path";
import { PROJECT, test } from "../support/sandbox.ts";

const ACTIONLINT = join(PROJECT, ".tools/actionlint/bin/actionlint");

test("the workflow passes actionlint", async (box) => {
  const result = await box.run(ACTIONLINT, [join(PROJECT, ".github/workflows/test.yml")]);
  assert.deepEqual(result, { code: 0, stdout: "", stderr: "" });
}, { needs: [ACTIONLINT] });
