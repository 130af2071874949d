import { type Footprint, joinFootprints, meetingPaths } from "../../git/footprints.ts";
import { isAncestor, mergeBase } from "../../git/refs.ts";
import type { TrialMerge } from "../../git/scratch.ts";
import { lastReplaced } from "../../git/stacks/stack.ts";
import { lazy } from "../../system/async.ts";
import { WtError } from "../../system/errors.ts";
import type { Side } from "./sides.ts";
import type { Trials } from "./trials.ts";

/** The branch that the work is to land on. */
export interface Goal {
  name: string;
  sha: string;
  upstream?: string;
}

/** What landing a side would do to the target as that is now. */
interface Effect {
  /** The commits that would land, newest first. */
  commits: string[];
  /** The files that would change on the target, under the names that they have there. */
  files: string[];
  /** Those, and what the side changed under older names or just as the target did. */
  reach: Footprint;
  /** Changed by the side, though landing it would not change them. */
  absorbed: string[];
  /** Absent if it lands cleanly. */
  conflicts?: string[];
}

/** A side that has something to land. */
export interface Landing extends Effect {
  side: Side;
  /** The commit after which its own work begins. */
  since: string;
  /** The same whenever the effect is. */
  id: string;
  /** The target's files afterwards, with markers where they conflict. Tried on first use. */
  result(): Promise<TrialMerge>;
}

async function findStart(trials: Trials, { name, head }: Side, goal: Goal): Promise<string> {
  const { repo } = trials;
  if (head === goal.sha) return head;
  const shared = await trials.remember(`start ${goal.sha} ${head}`, () => mergeBase(repo.git, goal.sha, head));
  if (shared === head) return head;
  // Not cached, since it depends on what is remembered of the bases.
  if (shared) return await lastReplaced(repo, { branch: name, head }, goal.sha) ?? shared;
  throw new WtError(
    `it has no commit in common with ${goal.name}`,
    repo.isShallow
      ? "This clone is shallow; deepen it with `git fetch --unshallow`."
      : "To leave it out, name the branches to check.",
  );
}

async function readEffect(trials: Trials, landing: Omit<Landing, keyof Effect>, goal: Goal): Promise<Effect | null> {
  const { side, since } = landing;
  const { git } = trials.repo;
  const work = await side.commit();
  const isCommitted = work === side.head;
  if (isCommitted && goal.upstream && await isAncestor(git, work, goal.upstream)) return null;
  const { tree, clean, conflicts } = await landing.result();
  if (clean && tree === await trials.treeOf(goal.sha)) return null;
  const written = await trials.footprint(since, work);
  // A squashed branch conflicts with what the target did to its lines afterwards.
  if (!clean && isCommitted && await trials.comparer.wasSquashed(goal.sha, since, work, written.files)) return null;
  const landed = since === goal.sha ? written : await trials.footprint(goal.sha, tree);
  // A folder that was split in two conflicts without any file doing so.
  const stops = clean || conflicts.length > 0
    ? conflicts
    : meetingPaths(written, await trials.footprint(since, goal.sha));
  const files = new Set([...landed.files, ...stops]);
  return {
    commits: since === side.head
      ? []
      : await git.lines(["rev-list", "--topo-order", side.head, `^${since}`, `^${goal.sha}`, "--"]),
    files: [...files],
    reach: joinFootprints({ ...landed, files: [...files] }, written),
    absorbed: written.files.filter((path) => !files.has(path)),
    conflicts: clean ? undefined : stops,
  };
}

/** Tries a side on the target, unless the answer is cached. `undefined` if it has nothing to land. */
export async function tryLanding(trials: Trials, side: Side, goal: Goal): Promise<Landing | undefined> {
  const since = await findStart(trials, side, goal);
  if (side.id === since) return undefined;
  const result = lazy(async (): Promise<TrialMerge> => {
    const work = await side.commit();
    return since === goal.sha
      ? { tree: await trials.treeOf(work), clean: true, conflicts: [] }
      : trials.replay(work, since, await trials.treeOf(goal.sha));
  });
  const landing = { side, since, result, id: `${goal.sha} ${since} ${side.id}` };
  const effect = await trials.remember(`side ${goal.upstream} ${landing.id}`, () => readEffect(trials, landing, goal));
  return effect ? { ...landing, ...effect } : undefined;
}
