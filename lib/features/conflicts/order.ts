import { compareText } from "../../system/text.ts";
import type { ConflictPair } from "./report.ts";

function tally(pairs: readonly ConflictPair[]): (name: string) => number {
  const counts = new Map<string, number>();
  for (const name of pairs.flatMap(({ a, b }) => [a, b])) counts.set(name, (counts.get(name) ?? 0) + 1);
  return (name) => counts.get(name) ?? 0;
}

/** Fewest conflicts first, then fewest overlaps, but none before a branch that it is stacked on. */
export function landingOrder(
  names: readonly string[],
  pairs: readonly ConflictPair[],
  beneath: ReadonlyMap<string, ReadonlySet<string>>,
): string[] {
  const conflicts = tally(pairs.filter(({ status }) => status === "conflict"));
  const meetings = tally(pairs);
  const waiting = new Set(
    names.toSorted((a, b) => conflicts(a) - conflicts(b) || meetings(a) - meetings(b) || compareText(a, b)),
  );
  const order: string[] = [];
  while (waiting.size > 0) {
    const [first = ""] = waiting;
    // Remembered bases that were edited by hand may form a ring.
    const next = waiting.values().find((name) => waiting.isDisjointFrom(beneath.get(name) ?? new Set())) ?? first;
    waiting.delete(next);
    order.push(next);
  }
  return order;
}
