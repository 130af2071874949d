import type { Session } from "../config/session.ts";
import type { StageMode } from "../config/settings.ts";
import { holdersOf } from "../git/branch_clash.ts";
import { findDefaultBranch } from "../git/default_branch.ts";
import type { Git } from "../git/git.ts";
import { inspectWorktree } from "../git/inspect.ts";
import { HEADS } from "../git/refs.ts";
import { assertIdle } from "../git/registration.ts";
import { type Change, conflictedPaths, isStaged, thoroughStatus } from "../git/status.ts";
import { nameOf, type Worktree } from "../git/worktrees.ts";
import { WtError } from "../system/errors.ts";
import { command, someOf } from "../system/text.ts";
import { assertPresent, requireWorktree } from "../worktrees/names.ts";

/** A worktree that is free to be committed in, rebased or landed. */
export interface Source {
  worktree: Worktree;
  git: Git;
  /** The branch's full name, or `HEAD` when detached. */
  ref: string;
  changes: Change[];
}

export interface BranchSource extends Source {
  branch: string;
  head: string;
}

/** Reads a worktree's changes, and refuses one that is in the middle of something. With `near`, those at these paths are enough, and hidden edits count. */
export async function settledChanges(
  session: Session,
  worktree: Worktree,
  near?: readonly string[],
): Promise<Change[]> {
  const { repo, host } = session;
  assertPresent(session, worktree);
  assertIdle(repo, worktree);
  const { changes } = near
    ? await inspectWorktree(repo, worktree, near)
    : await thoroughStatus(repo.git.at(worktree.path));
  const conflicts = conflictedPaths(changes);
  if (conflicts.length === 0) return changes;
  const where = `the worktree of ${nameOf(worktree)} (${host.showPath(worktree.path)})`;
  throw new WtError(
    `There are unresolved conflicts in ${where}: ${someOf(conflicts)}`,
    "Resolve them, then `git add` the files.",
  );
}

export async function openSource(session: Session, name: string | undefined): Promise<Source> {
  session.config.assertValid();
  const worktree = await requireWorktree(session, name);
  const changes = await settledChanges(session, worktree);
  return {
    worktree,
    git: session.repo.git.at(worktree.path),
    ref: worktree.branch ? HEADS + worktree.branch : "HEAD",
    changes,
  };
}

export async function openBranchSource(session: Session, name: string | undefined): Promise<BranchSource> {
  const source = await openSource(session, name);
  const { branch, head } = source.worktree;
  if (branch === undefined) {
    throw new WtError("The worktree is detached: it is on no branch", "Give it one with `git switch -c <name>`.");
  }
  if (head === undefined) {
    throw new WtError(`The branch ${branch} has no commits yet`, "Make the first one with `git commit`.");
  }
  return { ...source, branch, head };
}

/** Looks again, after a wait. Refuses a worktree that has gone on to another commit or branch. */
export function stillAt({ repo }: Session, { path, branch, head }: Worktree, doing: string): Worktree {
  const now = repo.worktreeAt(path);
  if (now && now.branch === branch && now.head === head) return now;
  throw new WtError(
    `${nameOf({ path, branch })} changed while its ${doing} was waiting`,
    "It stays as it is now. Run the command again.",
  );
}

/** Another worktree on the branch would be left with files that undo the new commits. */
export function assertSoleHolder({ repo, host }: Session, { path, branch }: Worktree): void {
  const other = holdersOf(repo, branch).find((each) => each.path !== path);
  if (!other) return;
  throw new WtError(
    `${branch} is also checked out at ${host.showPath(other.path)}, whose files would fall behind`,
    `Detach that one with ${command`git -C ${other.path} switch --detach`}, or remove it.`,
  );
}

export async function assertMayRewrite(
  { repo }: Session,
  branch: string | undefined,
  verb: "squashed" | "rebased",
): Promise<void> {
  if (branch === undefined || branch !== await findDefaultBranch(repo)) return;
  throw new WtError(
    `${branch} is the default branch, which is never ${verb}`,
    "To land a branch on it, run `wt merge --branch <name>`. To rewrite it all the same, use git.",
  );
}

/** The changes that a commit in this mode would take. */
export function changesToCommit(changes: readonly Change[], stage: StageMode): Change[] {
  return changes.filter((change) =>
    stage === "all" || (stage === "tracked" ? change.kind === "tracked" : isStaged(change))
  );
}

/** The changes that would still be uncommitted afterwards. */
export function changesLeftOver(changes: readonly Change[], stage: StageMode): Change[] {
  return changes.filter((change) =>
    stage !== "all" && (change.kind === "untracked" || (stage === "none" && change.unstaged !== "."))
  );
}
