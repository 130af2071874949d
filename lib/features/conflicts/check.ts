import type { Repo } from "../../git/repository.ts";
import { ScratchStore } from "../../git/scratch.ts";
import { CONCURRENT_TASKS } from "../../status/concurrency.ts";
import { allFinished, limiter } from "../../system/async.ts";
import { WtError } from "../../system/errors.ts";
import { compareText, someOf } from "../../system/text.ts";
import type { Subject } from "../../worktrees/subjects.ts";
import { judgePairs, type Outcome, type Pair } from "./pairs.ts";
import type { ConflictPair, ConflictReport, Unchecked } from "./report.ts";
import { readSide } from "./sides.ts";

/** What to check against what. */
export interface Selection {
  subjects: Subject[];
  /** The names that were asked about. Every pair has one of them, and only they are in the landing order. */
  focus: ReadonlySet<string>;
  defaultBranch?: string;
}

function tally(pairs: readonly { a: string; b: string }[]): (name: string) => number {
  const counts = new Map<string, number>();
  for (const name of pairs.flatMap(({ a, b }) => [a, b])) counts.set(name, (counts.get(name) ?? 0) + 1);
  return (name) => counts.get(name) ?? 0;
}

function landingOrder(names: string[], pairs: ConflictPair[]): string[] {
  const conflicts = tally(pairs.filter(({ status }) => status === "conflict"));
  const meetings = tally(pairs);
  return names.toSorted((a, b) => conflicts(a) - conflicts(b) || meetings(a) - meetings(b) || compareText(a, b));
}

function failureOf(repo: Repo, outcome: Outcome): Pick<WtError, "message" | "hint"> | undefined {
  if (outcome !== "unrelated") return outcome instanceof WtError ? outcome : undefined;
  return {
    message: "they have no commit in common",
    hint: repo.isShallow
      ? "This clone is shallow; deepen it with `git fetch --unshallow`."
      : "To leave it out, name the branches to check.",
  };
}

/** One note for a side that fails against many others, not one for each of them. */
function describeFailures(repo: Repo, judged: (Pair & { outcome: Outcome })[]): Unchecked[] {
  const failed = judged.flatMap(({ a, b, outcome }) => {
    const failure = failureOf(repo, outcome);
    return failure ? [{ a: a.name, b: b.name, failure }] : [];
  });
  const failures = tally(failed);
  const blamed = Map.groupBy(failed, ({ a, b }) => failures(b) > failures(a) ? b : a);
  return [...blamed].flatMap(([name, all]) =>
    [...Map.groupBy(all, ({ failure }) => failure.message)].map(([message, alike]) => ({
      name,
      reason: `it cannot be merged with ${someOf(alike.map(({ a, b }) => a === name ? b : a))}, since ${message}`,
      hint: alike[0]?.failure.hint,
    }))
  );
}

/** Checks the selection as it is on disk. Nothing is written to the repository but the cache. */
export async function checkConflicts(repo: Repo, selection: Selection): Promise<ConflictReport> {
  const { focus, defaultBranch } = selection;
  const isDefault = ({ name }: Subject): number => Number(name === defaultBranch);
  const subjects = selection.subjects.toSorted((a, b) => isDefault(a) - isDefault(b) || compareText(a.name, b.name));
  using scratch = new ScratchStore(repo);
  const inTurn = limiter(CONCURRENT_TASKS);
  const read = await allFinished(subjects.map((subject) => inTurn(() => readSide(repo, scratch, subject))));
  const sides = read.flatMap(({ side }) => side ?? []);
  const wanted = sides.flatMap((a, index) => sides.slice(index + 1).map((b) => ({ a, b })))
    .filter(({ a, b }) => focus.has(a.name) || focus.has(b.name));
  const judged = await judgePairs({ repo, scratch, inTurn }, wanted);

  const pairs = judged.flatMap(({ a, b, outcome }): ConflictPair[] =>
    typeof outcome === "string" || outcome instanceof WtError ? [] : [{ a: a.name, b: b.name, ...outcome }]
  ).sort((one, other) => compareText(one.status, other.status));
  const strangers = judged.filter(({ b, outcome }) => b.name === defaultBranch && outcome === "unrelated");
  const landing = sides.filter((side) => focus.has(side.name) && !isDefault(side))
    .filter((side) => !strangers.some(({ a }) => a === side));
  // A lone worktree has nothing to collide with, whatever state it is in.
  const unread = subjects.length > 1 ? read.flatMap(({ unchecked }) => unchecked ?? []) : [];
  return {
    pairs,
    order: landingOrder(landing.map(({ name }) => name), pairs),
    unchecked: [...unread, ...describeFailures(repo, judged)],
  };
}
