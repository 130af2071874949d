import type { Comparer, Comparison } from "../git/compare.ts";
import type { Repo } from "../git/repository.ts";
import { lastReplaced } from "../git/stacks/stack.ts";

/** The commits of a base that has landed in another form seem to conflict, but no merge will bring them again. */
export async function withoutLandedBase(
  repo: Repo,
  comparer: Comparer,
  target: string,
  tip: { branch?: string; head: string },
  comparison: Comparison,
): Promise<Comparison> {
  const since = await lastReplaced(repo, tip, target);
  return since ? { ...comparison, conflicts: await comparer.conflictsSince(target, tip.head, since) } : comparison;
}
