import type { Agent } from "../agents/agents.ts";
import type { CiSubject } from "../forge/ci_match.ts";
import type { CiStatus } from "../forge/ci_states.ts";
import type { Commit } from "../git/commits.ts";
import type { Comparison, IntegrationReason } from "../git/compare.ts";
import type { LineCounts } from "../git/diff.ts";
import type { Operation, Worktree } from "../git/worktrees.ts";

export interface WorkingTree {
  staged: boolean;
  modified: boolean;
  untracked: boolean;
  renamed: boolean;
  deleted: boolean;
  conflicted: boolean;
  changedPaths: number;
  diff: LineCounts;
}

export interface Upstream {
  /** `.` for a local branch. */
  remote: string;
  branch: string;
  ahead: number;
  behind: number;
}

/** Scripts know a fixed set of values, in which `git am` counts as a rebase. */
export type ListedOperation = Exclude<Operation, "am">;

/** The groups of facts that arrive after a row is first shown. */
export type Fact = "commit" | "changes" | "comparison" | "upstream" | "extras" | "ci" | "summary";

/** What is known about one worktree, branch or remote branch. A fact that is absent and not pending is unknown. */
export interface Row {
  kind: "worktree" | "branch" | "remote";
  /** For a remote branch, with the remote's name in front. */
  branch?: string;
  remote?: string;
  head?: string;
  /** The branch's own tip, while a paused rebase has HEAD elsewhere. */
  tip?: string;
  /** Its facts and symbols follow Worktrunk's rules. */
  likeWorktrunk: boolean;
  worktree?: Worktree;
  isCurrent: boolean;
  isPrimary: boolean;
  isPrevious: boolean;
  isDefault: boolean;
  operation?: ListedOperation;
  duplicateBranch?: boolean;
  pathMismatch?: boolean;
  marker?: string;
  /** The branch that it is stacked on. */
  stackedOn?: string;
  agents: Agent[];
  /** In a list of all repositories. */
  repository?: { name: string; path: string };
  vars: Map<string, string>;
  commit?: Commit;
  changes?: WorkingTree;
  /** Against the default branch. Absent where a shallow history hides the answer and, by default, for that branch. */
  comparison?: Comparison;
  integration?: IntegrationReason;
  /** Whether it would conflict with its uncommitted changes included, where that was tried. */
  conflictsWithChanges?: boolean;
  upstream?: Upstream;
  /** This and `summary` are `null` when they were asked for, but could not be found out. */
  ci?: CiStatus | null;
  summary?: string | null;
  url?: string;
  urlActive?: boolean;
  /** Custom columns, by header. */
  columns: Map<string, string>;
  pending: Set<Fact>;
  errors: string[];
}

export type WorktreeState = "prunable" | "locked" | "duplicate_branch" | "branch_worktree_mismatch";

/** How a row stands to the default branch. */
export type MainState =
  | "is_main"
  | "orphan"
  | "empty"
  | "integrated"
  | "would_conflict"
  | "same_commit"
  | "diverged"
  | "ahead"
  | "behind";

export function worktreeState({ worktree, duplicateBranch, pathMismatch }: Row): WorktreeState | undefined {
  if (worktree?.prunable !== undefined) return "prunable";
  if (worktree?.locked !== undefined) return "locked";
  return duplicateBranch ? "duplicate_branch" : pathMismatch ? "branch_worktree_mismatch" : undefined;
}

export function operationState(row: Row): ListedOperation | "conflicts" | undefined {
  return row.changes?.conflicted ? "conflicts" : row.operation;
}

export function mainState(row: Row): MainState | undefined {
  if (row.isPrimary || (row.isDefault && !row.likeWorktrunk)) return "is_main";
  if (!row.comparison || row.pending.has("changes")) return undefined;
  const { base, ahead, behind, conflicts } = row.comparison;
  if (base === undefined) return "orphan";
  // A worktree whose status is unknown must not be shown as safe to delete.
  const clean = !row.worktree || (row.changes?.changedPaths === 0 && !row.operation);
  const same = (ahead === 0 && behind === 0) || row.integration === "same-commit";
  if (clean && row.integration) return same ? "empty" : "integrated";
  if (row.conflictsWithChanges ?? (conflicts && !row.integration)) return "would_conflict";
  if (same) return "same_commit";
  return ahead > 0 && behind > 0 ? "diverged" : ahead > 0 ? "ahead" : "behind";
}

/** Worktrunk asks git nothing about a worktree that is gone, or has no commit yet. */
export function isPassedOver({ likeWorktrunk, worktree, head }: Row): boolean {
  return likeWorktrunk && worktree !== undefined && (worktree.prunable !== undefined || head === undefined);
}

/** A worktree whose status was asked for, and could not be read. */
export function lacksStatus(row: Row): boolean {
  return row.worktree !== undefined && !row.changes && !isPassedOver(row);
}

export function ciSubjectOf({ branch, remote, head, worktree }: Row): CiSubject | undefined {
  return branch === undefined ? undefined : { branch, remote, head, path: worktree?.path };
}

export function isSafeToDelete(row: Row): boolean {
  return mainState(row) === "empty" || mainState(row) === "integrated";
}

/** The counts against the default branch, where the two histories meet. */
export function countsOf(row: Row): Comparison | undefined {
  return row.comparison?.base === undefined ? undefined : row.comparison;
}
