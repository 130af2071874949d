import type { Session } from "../../../config/session.ts";
import { changedPaths } from "../../../git/diff.ts";
import { isAncestor } from "../../../git/refs.ts";
import { openBranchSource } from "../../../landing/source.ts";
import { assertRoomInTarget, findTarget, inTurnAt } from "../../../landing/target.ts";
import { journaled } from "../../../safety/operation.ts";
import { land, notRebased } from "./land.ts";

/** How to push. */
export interface PushOptions {
  /** The local branch to move. Default: the default branch. */
  target?: string;
  /** Fast-forward, the default. Without it the target gets a merge commit. */
  ff?: boolean;
}

/** What a push did. */
export interface PushResult {
  /** The branch whose commits were landed. */
  branch: string;
  /** The branch that they landed on. */
  target: string;
  /** False if the target had them already. */
  pushed: boolean;
  /** The target's tip afterwards. */
  commit: string;
}

/** Moves a local branch, and its worktree, to the current branch. No remote is involved. */
export async function push(session: Session, options: PushOptions = {}): Promise<PushResult> {
  const { repo } = session;
  const [{ branch, head }, named] = await Promise.all([
    openBranchSource(session, undefined),
    findTarget(session, options.target),
  ]);
  return inTurnAt(session, named, `push of ${branch} to ${named.branch}`, async (target) => {
    const pushed = !await isAncestor(repo.git, head, target.sha);
    if (pushed) {
      if (!await isAncestor(repo.git, target.sha, head)) throw notRebased(branch, target);
      await assertRoomInTarget(session, target, await changedPaths(repo.git, target.sha, head));
    }
    const commit = await journaled(
      session,
      `push ${branch} to ${target.branch}`,
      (journal) =>
        land(session, branch, pushed ? head : target.sha, target, { fastForward: options.ff ?? true, journal }),
    );
    return { branch, target: target.branch, pushed, commit };
  });
}
