import type { Session } from "../../../config/session.ts";
import { changedPaths } from "../../../git/diff.ts";
import { abbreviate, commitOf } from "../../../git/refs.ts";
import { assertNoBareGitlinks } from "../../../landing/gitlinks.ts";
import type { Target } from "../../../landing/target.ts";
import { type Journal, Obstacle, Unsettled } from "../../../safety/journal.ts";
import { advanceBranch } from "../../../safety/steps/checkout.ts";
import { expectedFailure, WtError } from "../../../system/errors.ts";
import { command } from "../../../system/text.ts";
import { commitTree } from "../commit/commit_object.ts";

export function notRebased(branch: string, target: Target): WtError {
  return new WtError(
    `${target.branch} has commits that ${branch} lacks, so it cannot be fast-forwarded`,
    `Rebase first, with ${command`wt step rebase ${target.branch}`}.`,
  );
}

/** Moves the target, and its worktrees, to a commit that builds on it. Returns the target's new tip. */
export async function land(
  { repo, host }: Session,
  branch: string,
  tip: string,
  target: Target,
  { fastForward, journal }: { fastForward: boolean; journal: Journal },
): Promise<string> {
  if (tip === target.sha) {
    host.report({ kind: "info", message: `${target.branch} already has everything from ${branch}` });
    return tip;
  }
  await assertNoBareGitlinks(repo.git, tip, await changedPaths(repo.git, target.sha, tip));
  const message = `Merge branch '${branch}' into ${target.branch}\n`;
  const to = fastForward ? tip : await commitTree(repo, repo.git, `${tip}^{tree}`, [target.sha, tip], message);
  host.signal?.throwIfAborted();
  try {
    await advanceBranch(journal, { ref: target.ref, from: target.sha, to }, target.worktrees, `wt: merge ${branch}`);
  } catch (error) {
    const { message, hint = "Mend the cause, then run the command again." } = expectedFailure(error);
    if (error instanceof Unsettled) throw error;
    const state = `Nothing was merged, and the work is safe on ${branch}.`;
    if (await commitOf(repo.git, target.ref) !== target.sha) {
      throw new WtError(`${target.branch} moved while ${branch} was being merged`, `${state} Run the command again.`);
    }
    throw new WtError(
      error instanceof Obstacle ? message : `Cannot update ${target.branch}: ${message}`,
      `${state} ${hint}`,
    );
  }
  host.report({ kind: "success", message: `Merged ${branch} into ${target.branch}, now at ${abbreviate(to)}` });
  return to;
}
