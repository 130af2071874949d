import type { Forge } from "../../forge/identify.ts";
import { countsOf, isPassedOver, lacksStatus, mainState, type Row } from "../../status/row.ts";
import { listedSymbols, statuslineOf } from "./display.ts";
import { recordOf } from "./schema1.ts";

// In this schema a field that does not apply is absent, and one that was asked for but not determined is null.

function reasonOf(reason: string | undefined): object | undefined {
  return reason === undefined ? undefined : { reason: reason || null };
}

function worktreeOf(row: Row): object | undefined {
  const { worktree } = row;
  const { changedPaths: _, ...changes } = row.changes ?? {};
  return worktree && {
    path: worktree.path,
    main: row.isPrimary,
    current: row.isCurrent,
    previous: row.isPrevious,
    detached: worktree.detached,
    locked: reasonOf(worktree.locked),
    prunable: reasonOf(worktree.prunable),
    branch_mismatch: row.pathMismatch ?? false,
    duplicate_branch: row.duplicateBranch ?? false,
    operation: row.operation ??
      (row.likeWorktrunk && (worktree.prunable !== undefined || lacksStatus(row)) ? null : undefined),
    changes: row.changes ? changes : null,
  };
}

function wouldConflict(row: Row): boolean | null {
  const counts = countsOf(row);
  if (!row.likeWorktrunk) return counts ? counts.conflicts && !row.integration : null;
  return !row.comparison || lacksStatus(row) ? null : counts?.conflicts ?? true;
}

function defaultBranchOf(row: Row): object {
  const counts = countsOf(row);
  const isUnrelated = row.likeWorktrunk && row.comparison !== undefined && !counts;
  return {
    ahead: counts?.ahead ?? null,
    behind: counts?.behind ?? null,
    diff: counts?.diff ?? (isUnrelated ? { added: 0, deleted: 0 } : null),
    orphan: row.comparison ? !counts : null,
    integration: row.integration ? { reason: row.integration.replaceAll("-", "_") } : row.comparison ? undefined : null,
    merge_conflicts: row.conflictsWithChanges ?? wouldConflict(row),
  };
}

function requestOf({ ci, likeWorktrunk }: Row): object | null | undefined {
  if (ci === null && likeWorktrunk) return undefined;
  if (ci === null || (ci?.status === "error" && ci.source === "branch")) return null;
  const request = ci?.request;
  return request &&
    {
      number: request.number,
      url: ci?.url,
      review: request.review,
      mergeable: likeWorktrunk && request.mergeable ? null : request.mergeable ?? null,
      repo: ci.request?.repo,
    };
}

/** Worktrunk tells of conflicts, failed lookups and missing checks by shape, and not by status. */
function checksOf({ ci, likeWorktrunk }: Row): object | null | undefined {
  const checks = ci && { status: ci.status, source: ci.source, stale: ci.stale };
  if (!likeWorktrunk) return checks;
  if (!checks || checks.status === "no-ci") return undefined;
  return checks.status === "error" ? null : checks.status === "conflicts" ? { ...checks, status: null } : checks;
}

function itemOf(row: Row, { defaultBranch, collected }: Schema2Context): object {
  const { commit, likeWorktrunk } = row;
  const branch = row.remote === undefined ? row.branch ?? null : row.branch?.slice(row.remote.length + 1);
  const isDefault = likeWorktrunk ? row.isPrimary || branch === defaultBranch : row.isDefault;
  const passedOver = isPassedOver(row);
  return {
    branch,
    remote: row.remote,
    head: !commit ? null : {
      sha: commit.sha,
      short_sha: commit.shortSha,
      subject: passedOver ? null : commit.subject,
      committed_at: passedOver ? null : new Date(commit.timestamp * 1000).toJSON()?.replace(".000Z", "Z") ?? null,
    },
    worktree: worktreeOf(row),
    default_branch: isDefault ? undefined : defaultBranchOf(row),
    upstream: passedOver ? null : row.upstream,
    pr: passedOver && collected.ci ? null : requestOf(row),
    checks: passedOver && collected.ci ? null : checksOf(row),
    dev_server: row.url === undefined ? undefined : { url: row.url, listening: row.urlActive ?? null },
    summary: row.summary,
    marker: row.marker ?? (passedOver && commit ? null : undefined),
    base: row.stackedOn,
    agents: row.agents.length > 0 ? row.agents : undefined,
    vars: recordOf(row.vars),
    display: {
      state: mainState(row),
      symbols: listedSymbols(row) || (likeWorktrunk ? undefined : ""),
      statusline: statuslineOf(row),
      columns: recordOf(row.columns),
    },
  };
}

export interface Schema2Context {
  defaultBranch?: string;
  forge?: Forge;
  collected: { ci: boolean; summary: boolean };
  likeWorktrunk: boolean;
}

export function toSchema2(rows: Row[], context: Schema2Context): object {
  const { defaultBranch, forge, collected, likeWorktrunk } = context;
  const repo = { default_branch: defaultBranch ?? (likeWorktrunk ? undefined : null), forge };
  return { schema: 2, repo, collected, items: rows.map((row) => itemOf(row, context)) };
}
