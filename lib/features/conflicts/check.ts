import type { Repo } from "../../git/repository.ts";
import { CONCURRENT_TASKS } from "../../status/concurrency.ts";
import { allFinished, type Limiter, limiter } from "../../system/async.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { compareText, someOf } from "../../system/text.ts";
import type { Subject } from "../../worktrees/subjects.ts";
import { type Goal, type Landing, tryLanding } from "./landing.ts";
import { landingOrder } from "./order.ts";
import { judgePair, type Verdict } from "./pairs.ts";
import type { ConflictPair, ConflictReport, Unchecked } from "./report.ts";
import { readSide, type Side } from "./sides.ts";
import { findStacks, withoutEmptyTops } from "./stacks.ts";
import { Trials } from "./trials.ts";

/** What to check against what. */
export interface Selection {
  /** With the target, whose uncommitted work is a side like the others. */
  subjects: Subject[];
  /** The names that were asked about. Every pair has one of them, and only they are in the landing order. */
  focus: ReadonlySet<string>;
  target: Subject;
}

interface Judged {
  a: string;
  b: string;
  outcome: Verdict | WtError;
}

/** How many pairs wait for their turn at once. Two hundred worktrees make twenty thousand. */
const BATCH = 200;

async function tryEach(
  trials: Trials,
  inTurn: Limiter,
  sides: Side[],
  goal: Goal,
): Promise<{ landings: Landing[]; failures: Unchecked[] }> {
  const failures: Unchecked[] = [];
  const tried = await allFinished(
    sides.map((side) => inTurn(() => tryLanding(trials, side, goal)).catch(expectedFailure)),
  );
  const landings = tried.flatMap((outcome, index) => {
    if (!(outcome instanceof WtError)) return outcome ?? [];
    failures.push({ name: sides[index]?.name ?? "", reason: outcome.message, hint: outcome.hint });
    return [];
  });
  return { landings: withoutEmptyTops(trials.repo, landings), failures };
}

async function judgeEach(trials: Trials, inTurn: Limiter, pairs: [Landing, Landing][], goal: Goal): Promise<Judged[]> {
  const judged: Judged[] = [];
  for (let start = 0; start < pairs.length; start += BATCH) {
    trials.repo.host.report({ kind: "progress", message: `Checking pair ${start + 1} of ${pairs.length}` });
    const batch = pairs.slice(start, start + BATCH).map(async ([a, b]) => ({
      a: a.side.name,
      b: b.side.name,
      outcome: await inTurn(() => judgePair(trials, goal, a, b)).catch(expectedFailure),
    }));
    judged.push(...await allFinished(batch));
  }
  return judged;
}

/** One note for a side that fails against many others, not one for each of them. */
function describeFailures(judged: Judged[]): Unchecked[] {
  const failed = judged.flatMap(({ a, b, outcome }) => outcome instanceof WtError ? [{ a, b, failure: outcome }] : []);
  const failures = Map.groupBy(failed.flatMap(({ a, b }) => [a, b]), (name) => name);
  const count = (name: string): number => failures.get(name)?.length ?? 0;
  const blamed = Map.groupBy(failed, ({ a, b }) => count(b) > count(a) ? b : a);
  return [...blamed].flatMap(([name, all]) =>
    [...Map.groupBy(all, ({ failure }) => failure.message)].map(([message, alike]) => ({
      name,
      reason: `it cannot be merged with ${someOf(alike.map(({ a, b }) => a === name ? b : a))}, since ${message}`,
      hint: alike[0]?.failure.hint,
    }))
  );
}

/** A side may meet both the target's commits and its uncommitted work, and that is one pair. */
function onePerPair(found: ConflictPair[]): ConflictPair[] {
  return [...Map.groupBy(found, ({ a, b }) => `${a}\0${b}`).values()].flatMap((all) => {
    const conflicts = all.filter(({ status }) => status === "conflict");
    const worst = conflicts.length > 0 ? conflicts : all;
    const files = [...new Set(worst.flatMap((pair) => pair.files))].sort(compareText);
    return worst.slice(0, 1).map((pair) => ({ ...pair, files }));
  }).sort((one, other) =>
    compareText(one.status, other.status) || compareText(one.a, other.a) || compareText(one.b, other.b)
  );
}

/** Checks the selection as it is on disk. Nothing is written to the repository but the cache. */
export async function checkConflicts(repo: Repo, selection: Selection): Promise<ConflictReport> {
  const { focus, target } = selection;
  const isTarget = ({ name }: { name: string }): number => Number(name === target.name);
  const subjects = selection.subjects.toSorted((a, b) => isTarget(a) - isTarget(b) || compareText(a.name, b.name));
  using trials = await Trials.open(repo);
  const inTurn = limiter(CONCURRENT_TASKS);
  const read = await allFinished(subjects.map((subject) => inTurn(() => readSide(repo, trials.scratch, subject))));
  const sides = read.flatMap(({ side }) => side ?? []);
  // A lone worktree has nothing to collide with, whatever state it is in.
  const unread = subjects.length > 1 ? read.flatMap(({ unchecked }) => unchecked ?? []) : [];
  const sha = sides.find(isTarget)?.head;
  if (sha === undefined) return { pairs: [], order: [], unchecked: unread };
  const upstream = (await repo.refs()).upstreamOf(target.name)?.sha;
  const goal = { name: target.name, sha, upstream: upstream === sha ? undefined : upstream };

  const { landings, failures } = await tryEach(trials, inTurn, sides, goal);
  const isWanted = (a: string, b: string): boolean => focus.has(a) || focus.has(b);
  const wanted = landings.flatMap((a, index) => landings.slice(index + 1).map((b): [Landing, Landing] => [a, b]))
    .filter(([a, b]) => isWanted(a.side.name, b.side.name));
  const judged = await judgeEach(trials, inTurn, wanted, goal);
  if (!sides.some(({ unsettled }) => unsettled)) trials.save();

  const beneath = findStacks(repo, landings.filter(({ side }) => !isTarget(side)));
  const isStack = ({ a, b }: ConflictPair): boolean => Boolean(beneath.get(a)?.has(b) || beneath.get(b)?.has(a));
  const pairs = onePerPair([
    ...landings.flatMap(({ side: { name }, conflicts: files }): ConflictPair[] =>
      files && isWanted(name, goal.name) ? [{ a: name, b: goal.name, status: "conflict", files }] : []
    ),
    ...judged.flatMap(({ a, b, outcome }) => outcome && !(outcome instanceof WtError) ? [{ a, b, ...outcome }] : []),
  ]).filter((pair) => pair.status === "conflict" || !isStack(pair));
  return {
    pairs,
    order: landingOrder([...beneath.keys()].filter((name) => focus.has(name)), pairs, beneath),
    unchecked: [...unread, ...failures, ...describeFailures(judged)],
  };
}
