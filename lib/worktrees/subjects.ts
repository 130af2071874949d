import type { Session } from "../config/session.ts";
import type { Repo } from "../git/repository.ts";
import { nameOf, type Worktree } from "../git/worktrees.ts";
import { completeRevision, findNamed, resolveRevision } from "./names.ts";

/** A branch or worktree to check. */
export interface Subject {
  name: string;
  /** The branch's last commit, which a worktree in mid-rebase is not at. Absent before the first commit. */
  tip?: string;
  worktree?: Worktree;
}

/** Of several worktrees on one branch, only one goes by its name. */
export async function worktreeSubject(repo: Repo, worktree: Worktree): Promise<Subject> {
  const name = repo.worktreeOf(worktree.branch)?.path === worktree.path ? nameOf(worktree) : worktree.path;
  const paused = worktree.detached ? (await repo.refs()).branch(worktree.branch) : undefined;
  return { name, tip: paused?.sha ?? worktree.head, worktree };
}

/** The worktree that a name, or a part of one, stands for or, without one, the commit. */
export async function namedSubject(session: Session, given: string): Promise<Subject> {
  const written = await completeRevision(session, given);
  const worktree = (await findNamed(session, written))?.worktree;
  if (worktree) return worktreeSubject(session.repo, worktree);
  const { name, sha } = await resolveRevision(session, written);
  return { name, tip: sha };
}
