// The same story ends the same way with Worktrunk and with wt. WT_TEST_SEEDS=100-400 tries other seeds.
import assert from "node:assert/strict";
import { parseSeeds } from "../laws/seeds.ts";
import { test } from "../support/sandbox.ts";
import { playSeed } from "./story.ts";
import { NEEDS_WORKTRUNK } from "./twins.ts";

for (const seed of parseSeeds(Deno.env.get("WT_TEST_SEEDS") ?? "1-5")) {
  test(`wt does what Worktrunk does (seed ${seed})`, async (box) => {
    const { findings, transcript } = await playSeed(box, seed);
    assert.ok(findings.length === 0, transcript.join("\n"));
  }, NEEDS_WORKTRUNK);
}
