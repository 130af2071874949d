import type { Forge } from "../../forge/identify.ts";
import { countsOf, mainState, type Row } from "../../status/row.ts";
import { plainStatusline, symbolsOf } from "../../status/symbols.ts";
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
    operation: row.operation,
    changes: row.changes ? changes : null,
  };
}

function defaultBranchOf(row: Row): object | undefined {
  const counts = countsOf(row);
  return row.isDefault ? undefined : {
    ahead: counts?.ahead ?? null,
    behind: counts?.behind ?? null,
    diff: counts?.diff ?? null,
    orphan: row.comparison ? !counts : null,
    integration: row.integration ? { reason: row.integration.replaceAll("-", "_") } : row.comparison ? undefined : null,
    merge_conflicts: counts ? counts.conflicts && !row.integration : null,
  };
}

function requestOf({ ci }: Row): object | null | undefined {
  if (ci === null || (ci?.status === "error" && ci.source !== "command")) return null;
  const request = ci?.request;
  return request &&
    { number: request.number, url: ci?.url, review: request.review, mergeable: request.mergeable ?? null };
}

function itemOf(row: Row): object {
  const { commit, ci } = row;
  return {
    branch: row.remote === undefined ? row.branch ?? null : row.branch?.slice(row.remote.length + 1),
    remote: row.remote,
    head: !commit ? null : {
      sha: commit.sha,
      short_sha: commit.shortSha,
      subject: commit.subject,
      committed_at: new Date(commit.timestamp * 1000).toJSON()?.replace(".000Z", "Z") ?? null,
    },
    worktree: worktreeOf(row),
    default_branch: defaultBranchOf(row),
    upstream: row.upstream,
    pr: requestOf(row),
    checks: ci && { status: ci.status, source: ci.source, stale: ci.stale },
    dev_server: row.url === undefined ? undefined : { url: row.url, listening: row.urlActive ?? null },
    summary: row.summary,
    vars: recordOf(row.vars),
    display: {
      state: mainState(row),
      symbols: symbolsOf(row),
      statusline: plainStatusline(row),
      columns: recordOf(row.columns),
    },
  };
}

export interface Schema2Context {
  defaultBranch?: string;
  forge?: Forge;
  collected: { ci: boolean; summary: boolean };
}

export function toSchema2(rows: Row[], { defaultBranch, forge, collected }: Schema2Context): object {
  return { schema: 2, repo: { default_branch: defaultBranch ?? null, forge }, collected, items: rows.map(itemOf) };
}
