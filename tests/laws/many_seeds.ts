// deno task law <seeds> [--keep]: tries many seeds, one on each core, and tallies what they did.
// With --keep it tells every seed's story, and leaves its sandbox for a look.
// deno-lint-ignore-file no-console
import { Sandbox } from "../support/sandbox.ts";
import { parseSeeds } from "./seeds.ts";
import { CAN_RESTRICT } from "./site.ts";
import { tell, trySeed } from "./trial.ts";

const keeps = Deno.args.includes("--keep");
const seeds = parseSeeds(Deno.args.find((word) => word !== "--keep") ?? "1-100");
const waiting = [...seeds];
const events: string[] = [];
const breaches: { kind: string; seed: number }[] = [];

async function work() {
  for (let seed; (seed = waiting.shift()) !== undefined;) {
    const box = new Sandbox();
    const verdict = await trySeed(box, seed);
    events.push(...verdict.events);
    for (const { kind } of verdict.breaches) breaches.push({ kind, seed });
    if (keeps || verdict.breaches.length > 0) console.log(`=== seed ${seed}\n${tell(verdict)}\n`);
    if (keeps) console.log(`Kept in ${box.root}\n`);
    else await box.dispose();
  }
}

await Promise.all(Array.from({ length: navigator.hardwareConcurrency }, work));

console.log("=== tally");
for (const [group, members] of Map.groupBy(events.sort(), (event) => event.split(": ")[0])) {
  const counts = [...Map.groupBy(members, (event) => event.split(": ")[1])];
  console.log(`${group}: ${counts.map(([event, all]) => `${all.length} ${event}`).join(", ")}`);
}
if (!CAN_RESTRICT) console.log("Unreadable and read-only files were skipped: no user namespaces.");

const failed = new Set(breaches.map(({ seed }) => seed)).size;
console.log(`=== ${failed} of ${seeds.length} seeds failed, in ${Math.round(performance.now() / 1000)} s`);
for (const [kind, all] of Map.groupBy(breaches.sort((a, b) => a.seed - b.seed), ({ kind }) => kind)) {
  console.log(`${kind} (${all.length}): ${all.map(({ seed }) => seed).join(",")}`);
}
Deno.exit(failed > 0 ? 1 : 0);
