import type { Session } from "../config/session.ts";
import { HISTORY_KEY, markerOf, varsOf, worktreeMarker } from "../git/branch_state.ts";
import { findDefaultBranch, primaryWorktree } from "../git/default_branch.ts";
import { HEADS, REMOTES, shortName } from "../git/refs.ts";
import { splitRemoteRef } from "../git/remotes.ts";
import { nameOf, type Worktree } from "../git/worktrees.ts";
import { compareText } from "../system/text.ts";
import type { Fact, Row } from "./row.ts";

export interface RowSelection {
  /** Add the local branches that have no worktree. */
  branches?: boolean;
  /** Add the remote branches that have no local branch. */
  remotes?: boolean;
  /** Only these worktrees. */
  only?: Worktree[];
}

/** The rows, with what is known before any slow git call. */
export async function initialRows({ repo, current }: Session, selection: RowSelection): Promise<Row[]> {
  const [refs, defaultBranch, primary] = await Promise.all([
    repo.refs(),
    findDefaultBranch(repo),
    primaryWorktree(repo),
  ]);
  const holders = Map.groupBy(repo.worktrees, (worktree) => worktree.branch);
  const row = (kind: Row["kind"], branch: string | undefined, head: string | undefined): Row => ({
    kind,
    branch,
    head,
    isCurrent: false,
    isPrimary: false,
    isPrevious: false,
    isDefault: kind !== "remote" && branch !== undefined && branch === defaultBranch,
    marker: branch === undefined ? undefined : markerOf(repo.config, branch),
    vars: varsOf(repo.config, branch),
    columns: new Map(),
    pending: new Set<Fact>(["commit", "changes", "comparison", "upstream", "extras"]),
    errors: [],
  });
  const worktrees = await Promise.all((selection.only ?? repo.worktrees).map(async (worktree): Promise<Row> => {
    const paused = repo.pausedIn(worktree);
    return {
      ...row("worktree", worktree.branch, worktree.head),
      worktree,
      marker: await worktreeMarker(repo, worktree),
      isCurrent: worktree.path === current?.path,
      isPrimary: worktree.path === primary?.path,
      isPrevious: nameOf(worktree) === repo.config.get(HISTORY_KEY),
      operation: paused === "am" ? "rebase" : paused,
      duplicateBranch: worktree.branch !== undefined && holders.get(worktree.branch)?.length !== 1,
    };
  }));
  const branches = (selection.branches ? refs.under(HEADS) : []).filter((ref) => !holders.has(shortName(ref.name)))
    .map((ref) => row("branch", shortName(ref.name), ref.sha));
  const remotes = (selection.remotes ? refs.under(REMOTES) : []).flatMap((ref): Row[] => {
    const parts = splitRemoteRef(repo.config, ref.name);
    return refs.branch(parts?.branch)
      ? []
      : [{ ...row("remote", shortName(ref.name), ref.sha), remote: parts?.remote }];
  });
  return [...worktrees, ...branches, ...remotes];
}

/** Current, primary, other worktrees, branches, remote branches; within each, the newest commit first. */
export function sortRows(rows: Row[]): void {
  const rank = (row: Row): number =>
    row.isCurrent ? 0 : row.isPrimary ? 1 : { worktree: 2, branch: 3, remote: 4 }[row.kind];
  rows.sort((a, b) =>
    rank(a) - rank(b) || (b.commit?.timestamp ?? 0) - (a.commit?.timestamp ?? 0) ||
    compareText(a.branch ?? "", b.branch ?? "") || compareText(a.worktree?.path ?? "", b.worktree?.path ?? "")
  );
}
