import type { Session } from "../../config/session.ts";
import {
  defaultBranchRef,
  findDefaultBranch,
  requireDefaultBranch,
  staleDefaultBranch,
} from "../../git/default_branch.ts";
import type { Repo } from "../../git/repository.ts";
import { namedSubject, type Subject, worktreeSubject } from "../../worktrees/subjects.ts";
import { checkConflicts } from "./check.ts";
import type { ConflictReport } from "./report.ts";

export type { ConflictPair, ConflictReport, Unchecked } from "./report.ts";

/** What to check. */
export interface ConflictOptions {
  /**
   * Branches or worktrees. Several are checked against each other, and one against every worktree. Default: every
   * worktree. The target is always among them.
   */
  branches?: readonly string[];
  /** The branch that they are to land on. Default: the default branch. */
  target?: string;
}

async function defaultSubject(repo: Repo): Promise<Subject> {
  const name = await findDefaultBranch(repo, { readOnly: true }) ?? await requireDefaultBranch(repo);
  const worktree = repo.worktreeOf(name);
  if (worktree) return worktreeSubject(repo, worktree);
  const ref = await defaultBranchRef(repo);
  if (ref) return { name, tip: ref.sha };
  throw staleDefaultBranch(name);
}

/** Tells which worktrees will collide when they are merged, counting uncommitted and untracked work. Changes nothing. */
export async function findConflicts(session: Session, options: ConflictOptions = {}): Promise<ConflictReport> {
  const { repo } = session;
  const target = options.target === undefined
    ? await defaultSubject(repo)
    : await namedSubject(session, options.target);
  const named: Subject[] = [];
  for (const name of options.branches ?? []) named.push(await namedSubject(session, name));
  const all = new Set(named.map(({ name }) => name)).size > 1
    ? []
    : await Promise.all(repo.worktrees.map((worktree) => worktreeSubject(repo, worktree)));
  // The default branch is no work to land on another.
  const trunk = options.target === undefined ? undefined : await findDefaultBranch(repo, { readOnly: true });
  const others = all.filter(({ name }) => name !== trunk);
  return checkConflicts(repo, {
    subjects: [...new Map([...named, ...others, target].map((subject) => [subject.name, subject])).values()],
    focus: new Set((named.length > 0 ? named : others).map(({ name }) => name)),
    target,
  });
}
