// A row as Worktrunk's one line, down to its escape codes: scripts and prompts read it from the JSON.
import type { CiState, CiStatus } from "../forge/ci_states.ts";
import { singleLine } from "../system/text.ts";
import { hyperlink } from "../terminal/style.ts";
import { countsOf, lacksStatus, type Row } from "./row.ts";
import { commitPair, labelOf, linePair, type Pair, statusSymbols, upstreamPair } from "./symbols.ts";

export type CellName = "branch" | "status" | "changes" | "commits" | "lines" | "upstream" | "ci" | "url";

const [RESET, DIM, UNDERLINE, RED, GREEN, YELLOW, MAGENTA, CYAN] = [0, 2, 4, 31, 32, 33, 35, 36];
const [END_DIM, END_UNDERLINE, END_COLOR] = [22, 24, 39];
const CI_COLORS: Record<CiState, number> = {
  passed: GREEN,
  running: 34,
  failed: RED,
  conflicts: YELLOW,
  "no-ci": 90,
  error: YELLOW,
};

function between(starts: number[], text: string, end: number): string {
  return text && `${starts.map((code) => `\x1b[${code}m`).join("")}${text}\x1b[${end}m`;
}

function tinted(code: number, text: string): string {
  return between([code], text, code === DIM ? END_DIM : END_COLOR);
}

function linked(text: string, url: string | undefined): string {
  const link = hyperlink(text, url);
  return link === text ? text : between([UNDERLINE], link, END_UNDERLINE);
}

function pairCell(prefix: string, [gain, loss]: Pair, lossCodes: number[]): string {
  const text = [between([GREEN], gain, RESET), between(lossCodes, loss, RESET)].filter(Boolean).join(" ");
  return text && prefix + text;
}

function statusCell(row: Row): string {
  const { changes, worktree, main, upstream, marker } = statusSymbols(row);
  return [
    ...[...changes].map((symbol) => tinted(CYAN, symbol)),
    tinted(worktree === "✘" ? RED : "/⚐".includes(worktree) ? DIM : YELLOW, worktree),
    tinted(main === "✗" ? YELLOW : DIM, main),
    tinted(DIM, upstream),
    marker,
  ].join("");
}

function ciCell({ status, stale, url, request }: CiStatus): string {
  if (status === "no-ci" && !request) return "";
  const { review, label = "#" } = request ?? {};
  const color = review === "changes_requested" && status !== "conflicts"
    ? MAGENTA
    : review === "pending" && (status === "passed" || status === "no-ci")
    ? CYAN
    : CI_COLORS[status];
  const text = status === "error" ? "⚠" : linked(label, url);
  return between(stale || review === "draft" ? [DIM, color] : [color], text, RESET);
}

function urlCell(url: string, active: boolean | undefined): string {
  const port = /^\w+:\/\/[^/?#]*(:\d+)(?:[/?#]|$)/.exec(url)?.[1];
  const text = port && hyperlink(port, url) !== port ? linked(port, url) : singleLine(url);
  return active ? text : tinted(DIM, text);
}

/** In order. A cell with nothing to show is empty. */
export function worktrunkCells(row: Row): Record<CellName, string> {
  return {
    branch: labelOf(row),
    status: lacksStatus(row) ? "" : statusCell(row),
    changes: pairCell("@", linePair(row.changes?.diff), [RED]),
    commits: pairCell("", commitPair(row), [DIM, RED]),
    lines: pairCell("^", linePair(countsOf(row)?.diff), [RED]),
    upstream: pairCell("", upstreamPair(row), [DIM, RED]),
    ci: row.ci ? ciCell(row.ci) : "",
    url: row.url ? urlCell(row.url, row.urlActive) : "",
  };
}

export function worktrunkLine(row: Row): string {
  return Object.values(worktrunkCells(row)).filter(Boolean).join("  ");
}
