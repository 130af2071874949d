// deno task worktrunk <seeds> [--keep]: plays many stories, and groups the differences that they show.
// With --keep it tells every seed's story, and leaves its twins for a look.
// deno-lint-ignore-file no-console
import { join } from "node:path";
import { parseSeeds } from "../laws/seeds.ts";
import { Sandbox, write } from "../support/sandbox.ts";
import { playSeed, type Verdict } from "./story.ts";
import { WORKTRUNK } from "./twins.ts";

if (!WORKTRUNK) {
  console.log("Skipped: no Worktrunk in WT_TEST_WORKTRUNK.");
  Deno.exit(0);
}

const keeps = Deno.args.includes("--keep");
const seeds = parseSeeds(Deno.args.find((word) => word !== "--keep") ?? "1-100");
const waiting = [...seeds];
const verdicts: (Verdict & { seed: number })[] = [];

async function work(): Promise<void> {
  for (let seed; (seed = waiting.shift()) !== undefined;) {
    const box = new Sandbox();
    const verdict = await playSeed(box, seed);
    verdicts.push({ ...verdict, seed });
    if (keeps) {
      write(join(box.root, "setup.sh"), verdict.setup);
      console.log(`=== seed ${seed}\n${verdict.transcript.join("\n")}\nKept in ${box.root}, made by its setup.sh\n`);
    } else await box.dispose();
  }
}

await Promise.all(Array.from({ length: navigator.hardwareConcurrency + 1 }, work));
verdicts.sort((a, b) => a.seed - b.seed);

const played = verdicts.flatMap(({ played }) => played);
const tally = [...Map.groupBy(played, ({ name }) => name)]
  .map(([name, all]) => `${name} ${all.filter(({ succeeded }) => succeeded).length}/${all.length}`);
console.log(`=== succeeded/played\n${tally.sort().join(", ")}`);

console.log("=== accepted");
for (const [reason, all] of Map.groupBy(verdicts.flatMap(({ accepted }) => [...new Set(accepted)]), String)) {
  console.log(`${all.length} × ${reason}`);
}

console.log("=== differences");
const findings = verdicts.flatMap(({ findings, seed }) => findings.map((finding) => ({ ...finding, seed })));
for (const [kind, all] of Map.groupBy(findings.sort((a, b) => a.kind.localeCompare(b.kind)), ({ kind }) => kind)) {
  const where = [...new Set(all.map(({ seed }) => seed))];
  console.log(`${kind} (${where.length} ×, seed ${where.slice(0, 3).join(",")})\n  ${all[0]?.example}`);
}

const failed = new Set(findings.map(({ seed }) => seed)).size;
const seconds = Math.round(performance.now() / 1000);
console.log(`=== ${failed} of ${seeds.length} seeds differed, in ${played.length} commands and ${seconds} s`);
Deno.exit(failed > 0 ? 1 : 0);
