import type { CiState, ReviewState } from "../forge/ci_states.ts";
import type { LineCounts } from "../git/diff.ts";
import { singleLine } from "../system/text.ts";
import { marksOf } from "./agent_cells.ts";
import { countsOf, isPassedOver, type MainState, mainState, operationState, type Row, worktreeState } from "./row.ts";

const WORKTREE_SYMBOLS = {
  conflicts: "✘",
  rebase: "⤴",
  merge: "⤵",
  cherry_pick: "↻",
  revert: "↻",
  bisect: "↻",
  prunable: "⊟",
  locked: "⊞",
  duplicate_branch: "⚑",
  branch_worktree_mismatch: "⚑",
} as const;

const MAIN_SYMBOLS: Record<MainState, string> = {
  is_main: "^",
  orphan: "∅",
  empty: "_",
  integrated: "⊂",
  would_conflict: "✗",
  same_commit: "–",
  diverged: "↕",
  ahead: "↑",
  behind: "↓",
};

const CI_SYMBOLS: Record<CiState, string> = {
  passed: "✓",
  running: "●",
  failed: "✗",
  conflicts: "✘",
  "no-ci": "",
  error: "⚠",
};

const REVIEW_WORDS: Record<ReviewState, string> = {
  approved: "approved",
  changes_requested: "changes",
  pending: "review",
  draft: "draft",
};

export interface StatusSymbols {
  changes: string;
  worktree: string;
  main: string;
  upstream: string;
  marker: string;
}

function worktreeSymbol(row: Row): string {
  const state = operationState(row) ?? worktreeState(row);
  const own = state ? WORKTREE_SYMBOLS[state] : row.worktree ? "" : "/";
  if (!row.likeWorktrunk) return own;
  if (own === "⤴" || own === "⤵") return "↻";
  if (row.worktree?.detached && (own === "" || own === "⚑")) return "⊘";
  return own !== "⚑" ? own : isPassedOver(row) ? "" : "⚐";
}

export function statusSymbols(row: Row): StatusSymbols {
  const { changes, upstream } = row;
  const main = mainState(row);
  return {
    changes: `${changes?.staged ? "+" : ""}${changes?.modified ? "!" : ""}${changes?.untracked ? "?" : ""}`,
    worktree: worktreeSymbol(row),
    main: main ? MAIN_SYMBOLS[main] : "",
    upstream: !upstream ? "" : upstream.ahead > 0 ? (upstream.behind > 0 ? "⇅" : "⇡") : upstream.behind > 0 ? "⇣" : "|",
    marker: marksOf(row.agents, singleLine(row.marker ?? "")),
  };
}

function symbolsOf(row: Row): string {
  return Object.values(statusSymbols(row)).join("");
}

/** A gain and a loss, each empty when it is zero. */
export type Pair = [string, string];

function pair(up: string, gained: number = 0, down: string, lost: number = 0): Pair {
  return [gained > 0 ? up + gained : "", lost > 0 ? down + lost : ""];
}

export function linePair(counts: LineCounts | undefined): Pair {
  return pair("+", counts?.added, "-", counts?.deleted);
}

export function commitPair(row: Row): Pair {
  return pair("↑", countsOf(row)?.ahead, "↓", countsOf(row)?.behind);
}

export function upstreamPair({ upstream }: Row): Pair {
  return pair("⇡", upstream?.ahead, "⇣", upstream?.behind);
}

export function labelOf(row: Row): string {
  return singleLine(row.branch ?? (row.likeWorktrunk ? row.commit?.shortSha : undefined) ?? "(detached)");
}

/** What stands before the label in a list of all repositories. */
export function prefixOf({ repository }: Row): string {
  return repository ? `${singleLine(repository.name)}:` : "";
}

export function listedNameOf(row: Row): string {
  return prefixOf(row) + labelOf(row);
}

/** The CI cell. It tells the state without colour too. */
export function ciLabel({ ci }: Row): string {
  const { label, review } = ci?.request ?? {};
  return [label, ci && CI_SYMBOLS[ci.status], review && REVIEW_WORDS[review]].filter(Boolean).join(" ");
}

/** The row as one line of plain text, without its empty cells. */
export function plainStatusline(row: Row): string {
  const spell = (prefix: string, values: Pair): string => values.join(" ").trim().replace(/^./, `${prefix}$&`);
  return [
    labelOf(row),
    symbolsOf(row),
    spell("@", linePair(row.changes?.diff)),
    spell("", commitPair(row)),
    spell("^", linePair(countsOf(row)?.diff)),
    spell("", upstreamPair(row)),
    ciLabel(row),
    singleLine(row.url ?? ""),
  ].filter((cell) => cell !== "").join("  ");
}
