// No byte and no commit that was there before a command, or that someone else made during it, is gone for good.
// WT_TEST_SEEDS=100-400 tries other seeds, and `deno task law` tries thousands.
import assert from "node:assert/strict";
import { test } from "../support/sandbox.ts";
import { parseSeeds } from "./seeds.ts";
import { CAN_RESTRICT, HAS_GNU_TOOLS } from "./site.ts";
import { tell, trySeed } from "./trial.ts";

function skip(name: string, reason: string) {
  Deno.test({ name: `${name} (skipped: ${reason})`, ignore: true, fn() {} });
}

if (!CAN_RESTRICT) skip("nothing is lost among unreadable and read-only files", "no user namespaces");

for (const seed of parseSeeds(Deno.env.get("WT_TEST_SEEDS") ?? "1-12")) {
  const name = `nothing is lost (seed ${seed})`;
  if (!HAS_GNU_TOOLS) skip(name, "no GNU find and env");
  else {
    test(name, async (box) => {
      const verdict = await trySeed(box, seed);
      assert.ok(verdict.breaches.length === 0, tell(verdict));
    });
  }
}
