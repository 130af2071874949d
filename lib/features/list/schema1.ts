import type { Agent } from "../../agents/agents.ts";
import type { CiState, ReviewState } from "../../forge/ci_states.ts";
import type { Forge } from "../../forge/identify.ts";
import type { IntegrationReason } from "../../git/compare.ts";
import type { LineCounts } from "../../git/diff.ts";
import {
  countsOf,
  isPassedOver,
  type MainState,
  mainState,
  operationState,
  type Row,
  worktreeState,
} from "../../status/row.ts";
import { listedSymbols, statuslineOf } from "./display.ts";

/** One row of `wt list --format=json`. A field that does not apply is absent. */
export interface ListItem {
  /** With `--global`: its repository, with the name that `wt switch --global <name>:<branch>` takes. */
  repository?: { name: string; path: string };
  /** `null` when detached. */
  branch: string | null;
  /** The worktree's real path. */
  path?: string;
  /** Whether the row has a worktree. */
  kind: "worktree" | "branch";
  /** The primary worktree. */
  is_main: boolean;
  /** The worktree that the repository was opened in. */
  is_current: boolean;
  /** Where `wt switch -` goes. */
  is_previous: boolean;
  /** The commit at its tip; `timestamp` is in seconds since 1970. */
  commit?: { sha: string; short_sha: string; message: string; timestamp: number };
  /** Its uncommitted changes. */
  working_tree?: {
    staged: boolean;
    modified: boolean;
    untracked: boolean;
    renamed: boolean;
    deleted: boolean;
    diff: LineCounts;
  };
  /** How it stands to the default branch. */
  main_state?: MainState;
  /** Present when `main_state` is `integrated`. */
  integration_reason?: IntegrationReason;
  /** Unresolved conflicts, or the git operation that is paused there. */
  operation_state?: "conflicts" | "rebase" | "merge" | "cherry_pick" | "revert" | "bisect";
  /** Commits against the default branch, and lines since the merge base. */
  main?: { ahead: number; behind: number; diff?: LineCounts };
  /** Commits against its upstream. */
  remote?: { name: string; branch: string; ahead: number; behind: number };
  /** What is unusual about the worktree. */
  worktree?: {
    state?: "prunable" | "locked" | "duplicate_branch" | "branch_worktree_mismatch";
    reason?: string;
    detached: boolean;
  };
  /** With `--full`: its checks and open request. `stale` means that another commit than the local one was checked. */
  ci?: {
    status: CiState;
    source: "pr" | "branch" | "command";
    number?: number;
    stale: boolean;
    url?: string;
    review_state?: ReviewState;
    repo_url?: string;
    repo?: Omit<Forge, "remote">;
  };
  /** With `--full` and `list.summary`: what the branch does. */
  summary?: string;
  /** The repository's web page. */
  repo_url?: string;
  /** Where the repository is hosted. */
  repo?: Forge;
  /** From `list.url`. */
  url?: string;
  /** Whether something on this machine listens at `url`. */
  url_active?: boolean;
  /** The row as one line. */
  statusline: string;
  /** The Status column. */
  symbols: string;
  /** From `wt config state marker`. */
  marker?: string;
  /** The branch that it is stacked on. */
  base?: string;
  /** The agents in its worktree, oldest first. */
  agents?: Agent[];
  /** The branch's vars. */
  vars?: Record<string, string>;
  /** Custom columns, by header. */
  columns?: Record<string, string>;
  /** The same as `main.ahead`. */
  ahead?: number;
  /** The number of changed paths. */
  uncommitted_changes?: number;
}

export function recordOf(entries: Map<string, string>): Record<string, string> | undefined {
  return entries.size > 0 ? Object.fromEntries(entries) : undefined;
}

export function ciItemOf(ci: Row["ci"]): ListItem["ci"] {
  if (!ci) return undefined;
  const { status, source, stale, url, request } = ci;
  const repo = request?.repo;
  return {
    status,
    source,
    number: request?.number,
    stale,
    url,
    review_state: request?.review,
    repo_url: repo?.url,
    repo,
  };
}

/** Worktrunk has zeros and empty strings for what does not apply, and names an upstream by the local branch. */
function worktrunkValues(row: Row, item: ListItem): Partial<ListItem> {
  const { sha = "", shortSha = "" } = row.commit ?? {};
  const unrelated = row.comparison && { ahead: 0, behind: 0, diff: { added: 0, deleted: 0 } };
  return {
    commit: isPassedOver(row) ? { sha, short_sha: shortSha, message: "", timestamp: 0 } : item.commit,
    main: row.isPrimary ? undefined : item.main ?? unrelated,
    remote: item.remote && { ...item.remote, branch: row.branch ?? item.remote.branch },
    worktree: item.worktree && { ...item.worktree, reason: row.worktree?.prunable ?? row.worktree?.locked },
    ci: row.ci?.status === "no-ci" && row.ci.source === "branch" ? undefined : item.ci,
  };
}

export function toSchema1(row: Row, forge: Forge | undefined): ListItem {
  const { commit, changes, upstream, worktree } = row;
  const counts = countsOf(row);
  const item: ListItem = {
    repository: row.repository,
    branch: row.branch ?? null,
    path: worktree?.path,
    kind: worktree ? "worktree" : "branch",
    is_main: row.isPrimary,
    is_current: row.isCurrent,
    is_previous: row.isPrevious,
    commit: commit &&
      { sha: commit.sha, short_sha: commit.shortSha, message: commit.subject, timestamp: commit.timestamp },
    working_tree: changes && {
      staged: changes.staged,
      modified: changes.modified,
      untracked: changes.untracked,
      renamed: changes.renamed,
      deleted: changes.deleted,
      diff: changes.diff,
    },
    main_state: mainState(row),
    integration_reason: mainState(row) === "integrated" ? row.integration : undefined,
    operation_state: operationState(row),
    main: counts && { ahead: counts.ahead, behind: counts.behind, diff: counts.diff },
    remote: upstream &&
      { name: upstream.remote, branch: upstream.branch, ahead: upstream.ahead, behind: upstream.behind },
    worktree: worktree &&
      {
        state: worktreeState(row),
        reason: (worktree.prunable ?? worktree.locked) || undefined,
        detached: worktree.detached,
      },
    ci: ciItemOf(row.ci),
    summary: row.summary ?? undefined,
    repo_url: forge?.url,
    repo: forge,
    url: row.url,
    url_active: row.urlActive,
    statusline: statuslineOf(row),
    symbols: listedSymbols(row),
    marker: row.marker,
    base: row.stackedOn,
    agents: row.agents.length > 0 ? row.agents : undefined,
    vars: recordOf(row.vars),
    columns: recordOf(row.columns),
    ahead: counts?.ahead,
    uncommitted_changes: changes?.changedPaths,
  };
  return row.likeWorktrunk ? { ...item, ...worktrunkValues(row, item) } : item;
}
