import type { Session } from "../../../config/session.ts";
import { changedPaths } from "../../../git/diff.ts";
import { openSource } from "../../../landing/source.ts";
import { assertRoomInTarget, findTarget, inTurnAt } from "../../../landing/target.ts";
import { journaled } from "../../../safety/operation.ts";
import { noCommitsYet } from "../../../worktrees/names.ts";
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
  /** The branch whose commits were landed, or `HEAD` when detached. */
  branch: string;
  /** The branch that they landed on. */
  target: string;
  /** False if the target had them already. */
  pushed: boolean;
  /** The target's tip afterwards. */
  commit: string;
  /** How the target moved. */
  outcome: "up_to_date" | "fast_forwarded" | "merge_commit";
  /** How many of the branch's commits it got. */
  commits: number;
  /** The merge commit, if one was made. */
  merge_sha?: string;
}

/** Moves a local branch, and its worktree, to the current branch. No remote is involved. */
export async function push(session: Session, options: PushOptions = {}): Promise<PushResult> {
  const { repo } = session;
  const [{ worktree }, named] = await Promise.all([
    openSource(session, undefined),
    findTarget(session, options.target),
  ]);
  const { branch = "HEAD", head } = worktree;
  if (head === undefined) throw noCommitsYet(branch);
  return inTurnAt(session, named, `push of ${branch} to ${named.branch}`, async (target) => {
    const counts = await repo.git.text(["rev-list", "--left-right", "--count", `${head}...${target.sha}`, "--"]);
    const [commits = 0, behind = 0] = counts.split("\t").map(Number);
    const pushed = commits > 0;
    if (behind > 0 && (pushed || session.config.follows("exit-codes"))) throw notRebased(branch, target);
    if (pushed) await assertRoomInTarget(session, target, await changedPaths(repo.git, target.sha, head));
    const commit = await journaled(
      session,
      `push ${branch} to ${target.branch}`,
      (journal) =>
        land(session, branch, pushed ? head : target.sha, target, { fastForward: options.ff ?? true, journal }),
    );
    const merge = pushed && commit !== head ? commit : undefined;
    const outcome = merge ? "merge_commit" : pushed ? "fast_forwarded" : "up_to_date";
    return { branch, target: target.branch, pushed, commit, outcome, commits, merge_sha: merge };
  });
}
