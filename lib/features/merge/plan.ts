import type { Session } from "../../config/session.ts";
import type { StageMode } from "../../config/settings.ts";
import type { Commit } from "../../git/commits.ts";
import { findDefaultBranch, primaryWorktree } from "../../git/default_branch.ts";
import { changedPaths, type PathChange } from "../../git/diff.ts";
import { isAncestor } from "../../git/refs.ts";
import { type Change, pathsOf } from "../../git/status.ts";
import { allFinished } from "../../system/async.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { command, someOf } from "../../system/text.ts";
import { assertUsableMessage, commitsToSquash } from "../step/commit/commit_work.ts";
import { assertNoBareGitlinks } from "../../landing/gitlinks.ts";
import { notRebased } from "../step/push/land.ts";
import { assertRoomForRebase } from "../step/rebase/onto.ts";
import {
  assertMayRewrite,
  assertSoleHolder,
  type BranchSource,
  changesLeftOver,
  changesToCommit,
  openBranchSource,
} from "../../landing/source.ts";
import { assertRoomInTarget, findTarget, forkPoint, inTurnAt, type Target } from "../../landing/target.ts";

/** How to merge. A switch that is left out follows the `merge.*` setting of the same name. */
export interface MergeOptions {
  /** The branch to land on. Default: the default branch. */
  target?: string;
  /** The worktree to land. Default: the one that the repository was opened in. */
  branch?: string;
  /** Which uncommitted changes go in. Default: the `commit.stage` setting. */
  stage?: "all" | "tracked" | "none";
  /** The commit message. */
  message?: string;
  /** Fold the branch into one commit. */
  squash?: boolean;
  /** Commit uncommitted work. Without it nothing is squashed either, and the worktree must be clean. */
  commit?: boolean;
  /** Rebase onto the target. Without it the branch must already build on the target. */
  rebase?: boolean;
  /** Remove the worktree and the branch afterwards. */
  remove?: boolean;
  /** Fast-forward. Without it the target gets a merge commit. */
  ff?: boolean;
  /** Whether hooks run. Default: the `merge.verify` setting. */
  hooks?: boolean;
  /** Report the plan and change nothing. */
  dryRun?: boolean;
}

/** A merge that nothing known stands in the way of. */
export interface MergePlan {
  source: BranchSource;
  target: Target;
  /** Where the source's own commits begin. */
  base: string;
  /** The commits that a squash would fold. */
  commits: Commit[];
  stage: StageMode;
  squash: boolean;
  rebase: boolean;
  ff: boolean;
  remove: boolean;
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

/** Makes every check that can be made before anything changes. */
export async function planMerge(session: Session, options: MergeOptions): Promise<MergePlan> {
  const { repo, config } = session;
  assertUsableMessage(options.message);
  const [source, target] = await Promise.all([
    openBranchSource(session, options.branch),
    findTarget(session, options.target),
  ]);
  if (source.branch === target.branch) {
    throw new WtError(
      `This worktree is on ${target.branch}, the target itself`,
      "Land another with `wt merge --branch <name>`, or name another target.",
    );
  }
  const mayBeGitHabit = options.branch === undefined && options.squash !== false && options.commit !== false;
  if (mayBeGitHabit && source.branch === await findDefaultBranch(repo)) {
    throw new WtError(
      `This would land the default branch ${source.branch} on ${target.branch}: unlike git, wt merges the current branch into the one named`,
      `To land ${target.branch} on ${source.branch}, run ${command`wt merge --branch ${target.branch}`}.`,
    );
  }
  const commit = options.commit ?? config.get("merge.commit");
  if (!commit && source.changes.length > 0) {
    throw new WtError(
      `${source.branch} has uncommitted changes: ${someOf(pathsOf(source.changes))}`,
      "Commit them, or merge without --no-commit.",
    );
  }
  const base = await forkPoint(session, source, target);
  const squash = commit && (options.squash ?? config.get("merge.squash"));
  const [commits, upToDate] = await Promise.all([
    commitsToSquash(source, squash ? base : undefined),
    isAncestor(repo.git, target.sha, base),
  ]);
  const plan: MergePlan = {
    source,
    target,
    base,
    stage: options.stage ?? config.get("commit.stage"),
    commits,
    squash,
    rebase: options.rebase ?? config.get("merge.rebase"),
    ff: options.ff ?? config.get("merge.ff"),
    remove: (options.remove ?? config.get("merge.remove")) && await isRemovable(session, source, target),
    behind: !upToDate,
  };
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
