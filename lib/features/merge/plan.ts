import { assertNoAgentAtWork } from "../../agents/guard.ts";
import type { Session } from "../../config/session.ts";
import type { Commit } from "../../git/commits.ts";
import { findDefaultBranch, primaryWorktree } from "../../git/default_branch.ts";
import { changedPaths, type PathChange } from "../../git/diff.ts";
import { isAncestor } from "../../git/refs.ts";
import { type Change, pathsOf } from "../../git/status.ts";
import { assertNoBareGitlinks } from "../../landing/gitlinks.ts";
import {
  assertMayRewrite,
  assertSoleHolder,
  type BranchSource,
  changesLeftOver,
  changesToCommit,
  openBranchSource,
} from "../../landing/source.ts";
import { assertRoomInTarget, findTarget, forkPoint, inTurnAt, type Target } from "../../landing/target.ts";
import { allFinished } from "../../system/async.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { command, someOf } from "../../system/text.ts";
import { requireWorktree, withPrefix } from "../../worktrees/names.ts";
import { commitsToSquash } from "../step/commit/commit_work.ts";
import { notRebased } from "../step/push/land.ts";
import { assertRoomForRebase } from "../step/rebase/onto.ts";
import type { MergeChoices } from "./options.ts";
import { stoppedIn, waysOn } from "./stopped.ts";

/** A merge that nothing known stands in the way of. */
export interface MergePlan extends Omit<MergeChoices, "target"> {
  source: BranchSource;
  target: Target;
  /** Where the source's own commits begin. */
  base: string;
  /** The commits that a squash would fold. */
  commits: Commit[];
  /** The target has commits that the source lacks. */
  behind: boolean;
}

function asPathChange({ path, kind, staged }: Change): PathChange {
  return { path: path.replace(/\/$/, ""), status: kind === "untracked" || staged === "A" ? "A" : "M" };
}

async function isRemovable({ repo }: Session, source: BranchSource, target: Target): Promise<boolean> {
  const kept = [target.branch, await findDefaultBranch(repo)];
  return !kept.includes(source.branch) && source.worktree.path !== (await primaryWorktree(repo))?.path;
}

async function assertNotStopped(session: Session, name: string | undefined): Promise<void> {
  const { repo, host, current } = session;
  const worktree = await requireWorktree(session, name);
  if (repo.pausedIn(worktree) !== "rebase" || !stoppedIn(repo, worktree)?.conflict) return;
  const hint = waysOn(host, worktree, worktree.path === current?.path);
  throw new WtError(`A rebase is paused in the worktree of ${worktree.branch}, where its merge met a conflict`, hint);
}

/** Makes every check that can be made before anything changes. */
export async function planMerge(session: Session, choices: MergeChoices): Promise<MergePlan> {
  const { repo } = session;
  const name = choices.branch && await withPrefix(session, choices.branch);
  await assertNotStopped(session, name);
  const [opening, finding] = [openBranchSource(session, name), findTarget(session, choices.target)];
  // The history is walked while the files are looked at. Its failure waits for its turn among the checks.
  const forking = Promise.all([requireWorktree(session, name), finding])
    .then(([{ branch = "", head = "" }, target]) => forkPoint(session, { branch, head }, target));
  const [source, target] = await allFinished([opening, finding, forking.catch(() => {})]);
  const isOnTarget = source.branch === target.branch;
  if (isOnTarget && !session.config.follows("exit-codes")) {
    throw new WtError(
      `This worktree is on ${target.branch}, the target itself`,
      "Land another with `wt merge --branch <name>`, or name another target.",
    );
  }
  if (choices.mayBeGitHabit && !isOnTarget && source.branch === await findDefaultBranch(repo)) {
    throw new WtError(
      `This would land the default branch ${source.branch} on ${target.branch}: unlike git, wt merges the current branch into the one named`,
      `To land ${target.branch} on ${source.branch}, run ${command`wt merge --branch ${target.branch}`}.`,
    );
  }
  await assertNoAgentAtWork(repo, source.worktree);
  if (!choices.commit && source.changes.length > 0) {
    throw new WtError(
      `${source.branch} has uncommitted changes: ${someOf(pathsOf(source.changes))}`,
      "Commit them, or merge without --no-commit.",
    );
  }
  const base = await forking;
  // Only the target's upstream can put the fork point beyond the target.
  const mayLag = (await repo.refs()).upstreamOf(target.branch) !== undefined;
  const [commits, upToDate] = await Promise.all([
    commitsToSquash(source, choices.squash ? base : undefined),
    mayLag ? isAncestor(repo.git, target.sha, base) : base === target.sha,
  ]);
  const remove = choices.remove && await isRemovable(session, source, target);
  const plan: MergePlan = { ...choices, source, target, base, commits, remove, behind: !upToDate };
  if (plan.behind && !plan.rebase) throw notRebased(source.branch, target);
  const committing = changesToCommit(source.changes, plan.stage);
  const squashes = commits.length > (committing.length > 0 ? 0 : 1);
  if (squashes || plan.behind) await assertMayRewrite(session, source.branch, squashes ? "squashed" : "rebased");
  if (squashes || plan.behind || committing.length > 0) assertSoleHolder(session, source.worktree);
  const range = { base, onto: { name: target.branch, sha: target.sha } };
  const staying = changesLeftOver(source.changes, plan.stage);
  const [committed] = await allFinished([
    changedPaths(repo.git, plan.behind ? base : target.sha, source.head),
    plan.behind && assertRoomForRebase(session, source, range, staying, pathsOf(committing)),
  ]);
  // What is yet to be committed may mend it, and the landing looks again.
  if (committing.length === 0) await assertNoBareGitlinks(repo.git, source.head, committed);
  if (isOnTarget) return plan;
  const incoming = [...committed, ...committing.map(asPathChange)];
  await assertRoomInTarget(session, target, incoming).catch((error) => {
    expectedFailure(error);
    // While another merge is landing, its files look like uncommitted work.
    return inTurnAt(
      session,
      target,
      `merge of ${source.branch}`,
      (fresh) => assertRoomInTarget(session, fresh, incoming),
    );
  });
  return plan;
}
