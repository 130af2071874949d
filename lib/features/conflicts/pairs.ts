import { meetingPaths } from "../../git/footprints.ts";
import type { Repo } from "../../git/repository.ts";
import type { TrialMerge } from "../../git/scratch.ts";
import type { Goal, Landing } from "./landing.ts";
import type { ConflictPair } from "./report.ts";
import { type Fork, forkOf, isStackedOn } from "./stacks.ts";
import type { Trials } from "./trials.ts";

/** `null`: their changes do not meet. */
export type Verdict = Pick<ConflictPair, "status" | "files"> | null;

function common(one: readonly string[], other: readonly string[]): string[] {
  return [...new Set(one).intersection(new Set(other))];
}

function verdictOf({ clean, conflicts }: TrialMerge, meeting: string[], shared: string[]): Verdict {
  if (!clean) return { status: "conflict", files: conflicts.length > 0 ? conflicts : meeting };
  return shared.length > 0 ? { status: "overlap", files: shared } : null;
}

/** One of them conflicts with the target. Merging the two results leaves that conflict out. */
async function judgeResults(trials: Trials, goal: Goal, a: Landing, b: Landing, meeting: string[]): Promise<Verdict> {
  const work = await trials.scratch.commit((await b.result()).tree, goal.sha);
  const merge = await trials.replay(work, goal.sha, (await a.result()).tree);
  return verdictOf(merge, meeting, common(a.files, b.files));
}

/** Once the first has landed, will the second? */
async function judgeInTurn(trials: Trials, first: Landing, second: Landing, meeting: string[]): Promise<Verdict> {
  const merge = await trials.replay(await second.side.commit(), second.since, (await first.result()).tree);
  return verdictOf(merge, meeting, common(first.files, second.files));
}

/** The commits up to the fork land once, so only what each did after that counts. */
async function judgeSince(trials: Trials, { commit: fork, first, second }: Fork): Promise<Verdict> {
  const [ours, theirs] = [await first.side.commit(), await second.side.commit()];
  const [one, other] = [await trials.footprint(fork, ours), await trials.footprint(fork, theirs)];
  const meeting = meetingPaths(one, other);
  if (meeting.length === 0) return null;
  const onto = first.conflicts || second.conflicts ? await trials.treeOf(ours) : (await first.result()).tree;
  const shared = common(common(one.files, other.files), common(first.files, second.files));
  return verdictOf(await trials.replay(theirs, fork, onto), meeting, shared);
}

/**
 * A base lands first. Otherwise the order matters only to a side that repeats a change of the target, since the other
 * may change that again. So the one that is more likely to is tried second.
 */
function orderToTry(repo: Repo, goal: Goal, a: Landing, b: Landing, meeting: string[]): [Landing, Landing] {
  if (isStackedOn(repo, b, a)) return [a, b];
  if (isStackedOn(repo, a, b)) return [b, a];
  const risk = ({ absorbed, since }: Landing): number => common(absorbed, meeting).length + Number(since !== goal.sha);
  return risk(a) > risk(b) ? [b, a] : [a, b];
}

/** Judges two sides with one trial merge, or with none if their paths do not meet. */
export function judgePair(trials: Trials, goal: Goal, a: Landing, b: Landing): Promise<Verdict> {
  const key = `pair ${a.id} ${b.id}`;
  const fork = forkOf(trials.repo, a, b);
  if (fork) {
    if (fork.commit === a.side.id || fork.commit === b.side.id) return Promise.resolve(null);
    return trials.remember(`${key} ${fork.commit} ${fork.first === a}`, () => judgeSince(trials, fork));
  }
  const meeting = meetingPaths(a.reach, b.reach);
  if (meeting.length === 0) return Promise.resolve(null);
  const [first, second] = orderToTry(trials.repo, goal, a, b, meeting);
  const judge = (): Promise<Verdict> =>
    a.conflicts || b.conflicts
      ? judgeResults(trials, goal, a, b, meeting)
      : judgeInTurn(trials, first, second, meeting);
  return trials.remember(`${key} ${first === a}`, judge);
}
