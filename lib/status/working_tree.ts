import type { Session } from "../config/session.ts";
import { emptyTree, type LineCounts, uncommittedLines } from "../git/diff.ts";
import { withLookingIndex } from "../git/looking_index.ts";
import type { Repo } from "../git/repository.ts";
import { type Change, isStaged, quickStatus } from "../git/status.ts";
import type { Worktree } from "../git/worktrees.ts";
import type { WorkingTree } from "./row.ts";

type Flags = Pick<WorkingTree, "staged" | "modified" | "deleted">;

function isDeletion({ staged, unstaged }: Change): boolean {
  return staged === "D" || unstaged === "D";
}

function ownFlags(changes: Change[]): Flags {
  const tracked = changes.filter(({ kind }) => kind === "tracked");
  return {
    staged: tracked.some(isStaged),
    modified: tracked.some(({ unstaged }) => unstaged !== "."),
    deleted: tracked.some(isDeletion),
  };
}

/** There, a deletion or a rename raises only its own flag, and the letters of a conflict count like any others. */
function worktrunkFlags(changes: Change[]): Flags {
  return {
    staged: changes.some(({ staged }) => "AMCT".includes(staged)),
    modified: changes.some(({ unstaged }) => "AMT".includes(unstaged)),
    deleted: changes.some(isDeletion),
  };
}

async function countLines(repo: Repo, worktree: Worktree, changes: Change[]): Promise<LineCounts> {
  if (changes.length === 0) return { added: 0, deleted: 0 };
  const git = repo.git.at(worktree.path);
  const head = worktree.head ?? await emptyTree(git);
  const untracked = changes.filter(({ kind }) => kind === "untracked").map(({ path }) => path);
  const tracked = changes.filter(({ kind }) => kind !== "untracked")
    .flatMap(({ path, renamedFrom }) => renamedFrom === undefined ? [path] : [path, renamedFrom]);
  if (untracked.length === 0) return uncommittedLines(git, head, tracked);
  const { linesWithUntracked } = await import("../git/untracked_lines.ts");
  const deleted = changes.filter(isDeletion).map(({ path }) => path);
  return linesWithUntracked(repo, worktree, head, { tracked, deleted, untracked });
}

/** One `git status`, and a diff only if something changed. Never cached. */
export async function readWorkingTree(repo: Repo, config: Session["config"], worktree: Worktree): Promise<WorkingTree> {
  const { changes } = await withLookingIndex(repo, worktree, (index) => quickStatus(repo.git.at(worktree.path), index));
  const likeWorktrunk = config.follows("symbols");
  const { staged, modified, deleted } = likeWorktrunk ? worktrunkFlags(changes) : ownFlags(changes);
  const onlyConflicts = !staged && !modified && !deleted && changes.every(({ kind }) => kind === "conflicted");
  return {
    staged,
    modified,
    untracked: changes.some(({ kind }) => kind === "untracked"),
    renamed: changes.some(({ renamedFrom }) => renamedFrom !== undefined),
    deleted,
    conflicted: changes.some(({ kind }) => kind === "conflicted"),
    changedPaths: changes.length,
    diff: await countLines(repo, worktree, likeWorktrunk && onlyConflicts ? [] : changes),
  };
}
