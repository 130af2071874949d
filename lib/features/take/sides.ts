// The two ends of a take, and what passes between them.
import type { Session } from "../../config/session.ts";
import { writeTree } from "../../git/drafts.ts";
import type { Git } from "../../git/git.ts";
import { withIndexCopy } from "../../git/index_file.ts";
import { readTree, type Tree } from "../../git/objects.ts";
import { assertIdle } from "../../git/registration.ts";
import type { ScratchStore } from "../../git/scratch.ts";
import { type Change, conflictedPaths, quickStatus } from "../../git/status.ts";
import type { Edits } from "../../git/versions.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { WtError } from "../../system/errors.ts";
import { someOf } from "../../system/text.ts";
import { assertPresent, requireCurrent } from "../../worktrees/names.ts";
import { refusal } from "../../worktrees/refusal.ts";
import { namedSubject, type Subject } from "../../worktrees/subjects.ts";

export interface Destination {
  worktree: Worktree;
  scratch: ScratchStore;
  /** At the worktree's root. Its new objects go to `scratch`. */
  git: Git;
  committed: Tree;
  staged: Tree;
  /** The hash of `staged`. */
  stagedTree: string;
}

/** What the source has to give. */
export interface Offer {
  edits: Edits;
  /** The paths whose edit builds on what is staged here, and so does not overwrite that. */
  keepsStaged: Set<string>;
  /** The paths whose edit discards what commits here did to them. */
  reverts: string[];
}

export async function findSource(session: Session, written: string): Promise<Subject> {
  const subject = await namedSubject(session, written);
  const { name, worktree } = subject;
  if (!worktree) return subject;
  if (worktree.path === requireCurrent(session).path) {
    throw new WtError(`${name} is this worktree`, "Name another to take from; `wt list` shows them.");
  }
  assertPresent(session, worktree);
  // In mid-rebase its files build on HEAD, not on the branch.
  return { ...subject, tip: worktree.head };
}

export function assertNoConflicts(changes: readonly Change[]): void {
  const conflicted = conflictedPaths(changes);
  if (conflicted.length === 0) return;
  throw refusal("take", `there are conflicts here in: ${someOf(conflicted)}`, "Resolve them first.");
}

export async function readDestination(session: Session, scratch: ScratchStore): Promise<Destination> {
  const { repo } = session;
  const worktree = requireCurrent(session);
  assertPresent(session, worktree);
  assertIdle(repo, worktree);
  const git = repo.git.at(worktree.path).withEnv(scratch.env());
  const stagedTree = await withIndexCopy(repo, worktree, (copy) => writeTree(copy.withEnv(scratch.env())))
    .catch(async (error) => {
      assertNoConflicts((await quickStatus(git)).changes);
      throw error;
    });
  const [committed, staged] = await Promise.all([readTree(git, worktree.head), readTree(git, stagedTree)]);
  return { worktree, scratch, git, committed, staged, stagedTree };
}
