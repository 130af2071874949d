import { agentsByWorktree } from "../agents/agents.ts";
import type { Session } from "../config/session.ts";
import { markerOf, varsOf, worktreeMarker } from "../git/branch_state.ts";
import { findDefaultBranch, primaryWorktree } from "../git/default_branch.ts";
import { HEADS, REMOTES, shortName } from "../git/refs.ts";
import { splitRemoteRef } from "../git/remotes.ts";
import { baseOf } from "../git/stack_links.ts";
import { nameOf, type Worktree } from "../git/worktrees.ts";
import { compareText } from "../system/text.ts";
import { previousName } from "../worktrees/previous.ts";
import type { Fact, Row } from "./row.ts";

export interface RowSelection {
  /** Add the local branches that have no worktree. */
  branches?: boolean;
  /** Add the remote branches that have no local branch. */
  remotes?: boolean;
  /** Only these worktrees. */
  only?: Worktree[];
  /** Only the rows of this branch. */
  named?: string;
}

/** The rows, with what is known before any slow git call. */
export async function initialRows({ repo, config, current, name }: Session, selection: RowSelection): Promise<Row[]> {
  const [refs, defaultBranch, primary, agents] = await Promise.all([
    repo.refs(),
    findDefaultBranch(repo),
    primaryWorktree(repo),
    agentsByWorktree(repo),
  ]);
  const likeWorktrunk = config.follows("symbols");
  // For Worktrunk, a bisect has left its branch.
  const branchOf = (worktree: Worktree): string | undefined =>
    likeWorktrunk && worktree.detached && repo.pausedIn(worktree) === "bisect" ? undefined : worktree.branch;
  const holders = Map.groupBy(repo.worktrees, branchOf);
  const previous = previousName(repo);
  const row = (kind: Row["kind"], branch: string | undefined, head: string | undefined): Row => ({
    kind,
    branch,
    head,
    likeWorktrunk,
    isCurrent: false,
    isPrimary: false,
    isPrevious: false,
    isDefault: kind !== "remote" && branch !== undefined && branch === defaultBranch,
    marker: branch === undefined || likeWorktrunk ? undefined : markerOf(repo.config, branch),
    stackedOn: branch !== undefined && refs.branch(baseOf(repo, branch)) ? baseOf(repo, branch) : undefined,
    agents: [],
    repository: name === undefined ? undefined : { name, path: repo.path },
    vars: varsOf(repo.config, branch),
    columns: new Map(),
    pending: new Set<Fact>(["commit", "changes", "comparison", "upstream", "extras"]),
    errors: [],
  });
  const worktrees = await Promise.all((selection.only ?? repo.worktrees).map(async (worktree): Promise<Row> => {
    const paused = repo.pausedIn(worktree);
    const branch = branchOf(worktree);
    return {
      ...row("worktree", branch, worktree.head),
      worktree,
      tip: paused === "rebase" ? refs.branch(branch)?.sha : undefined,
      marker: likeWorktrunk && worktree.prunable !== undefined
        ? undefined
        : await worktreeMarker(repo, { ...worktree, branch }),
      agents: agents.get(worktree.path) ?? [],
      isCurrent: worktree.path === current?.path,
      isPrimary: worktree.path === primary?.path,
      isPrevious: previous === nameOf(worktree) || previous === worktree.path,
      operation: paused === "am" ? "rebase" : paused,
      duplicateBranch: branch !== undefined && holders.get(branch)?.length !== 1,
    };
  }));
  const branches = (selection.branches ? refs.under(HEADS) : []).filter((ref) => !holders.has(shortName(ref.name)))
    .map((ref) => row("branch", shortName(ref.name), ref.sha));
  const tracked = new Set(selection.remotes ? refs.under(HEADS).map(({ upstream }) => upstream) : []);
  const remotes = (selection.remotes ? refs.under(REMOTES) : []).flatMap((ref): Row[] => {
    const parts = splitRemoteRef(repo.config, ref.name);
    return (likeWorktrunk ? tracked.has(ref.name) : refs.branch(parts?.branch))
      ? []
      : [{ ...row("remote", shortName(ref.name), ref.sha), remote: parts?.remote }];
  });
  return [...worktrees, ...branches, ...remotes].filter(({ branch }) => branch === (selection.named ?? branch));
}

/** Current, primary, other worktrees, branches, remote branches; within each, the newest commit first. */
export function sortRows(rows: Row[]): void {
  const rank = (row: Row): number =>
    row.isCurrent ? 0 : row.isPrimary ? 1 : { worktree: 2, branch: 3, remote: 4 }[row.kind];
  const nameToSortBy = ({ likeWorktrunk, worktree, branch }: Row): string =>
    likeWorktrunk && worktree ? "" : branch ?? "";
  rows.sort((a, b) =>
    rank(a) - rank(b) || (b.commit?.timestamp ?? 0) - (a.commit?.timestamp ?? 0) ||
    compareText(nameToSortBy(a), nameToSortBy(b)) || compareText(a.worktree?.path ?? "", b.worktree?.path ?? "")
  );
}
