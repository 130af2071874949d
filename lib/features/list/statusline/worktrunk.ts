// The statusline as Worktrunk prints it: always in colour, and fitted to the terminal.
import type { Row } from "../../../status/row.ts";
import { type CellName, worktrunkCells } from "../../../status/worktrunk_line.ts";
import { singleLine } from "../../../system/text.ts";
import { textWidth, truncate } from "../../../terminal/width.ts";
import type { ClaudeSession } from "./claude_code.ts";
import { type Pace, percent } from "./pace.ts";

type Name = CellName | "directory" | "model" | "context" | "pace";
type Cells = Partial<Record<Name, string>>;

const DROPPED_FIRST: Name[] = [
  "url",
  "upstream",
  "lines",
  "ci",
  "commits",
  "pace",
  "changes",
  "context",
  "status",
  "model",
  "branch",
];
/** For the host's own frame, and the line's leading space. */
const MARGIN = 6;
/** Each with the percentage at which it gives way. */
const MOONS: [string, number][] = [["🌕", 52], ["🌔", 78], ["🌓", 91], ["🌒", 98], ["🌑", Infinity]];
const PACE_CODES: Record<Pace["severity"], [string, string]> = {
  low: ["\x1b[2m", "\x1b[22m"],
  medium: ["\x1b[33m\x1b[2m", "\x1b[39m\x1b[22m"],
  high: ["\x1b[33m", "\x1b[39m"],
};

function withoutCodes(text: string): string {
  return text.replace(/\x1b\[\d+m|\x1b\]8;;[^\x1b]*\x1b\\/g, "");
}

/** Each folder but the last is cut to its initial. */
function shortPath(path: string): string {
  return singleLine(path).replace(/([^/])[^/]*(?=\/.)/gu, "$1");
}

function withClaude(cells: Cells, { model, used, pace }: ClaudeSession, directory: string): Cells {
  return {
    directory: shortPath(directory),
    ...cells,
    branch: directory.endsWith(`.${cells.branch}`) ? "" : cells.branch,
    model,
    context: used === undefined ? "" : `${MOONS.find(([, until]) => used < until)?.[0]} ${percent(used)}`,
    pace: pace && PACE_CODES[pace.severity].join(pace.text),
  };
}

function fitted(cells: Cells, width: number): string {
  const kept = new Map(Object.entries(cells).filter(([, text]) => text));
  const line = (): string => [...kept.values()].join("  ");
  const fits = (): boolean => width === Infinity || textWidth(withoutCodes(line())) <= width;
  for (const name of DROPPED_FIRST) if (kept.size > 1 && !fits()) kept.delete(name);
  return fits() ? line() : truncate([{ text: withoutCodes(line()) }], width)[0]?.text ?? "";
}

export interface LineParts {
  /** A worktree's row or, in a git directory, the name of its branch. */
  subject?: Row | string;
  claude?: { session: ClaudeSession; directory: string };
}

export function worktrunkStatusline({ subject, claude }: LineParts, columns: number = Infinity): string {
  const own = typeof subject === "object" ? worktrunkCells(subject) : { branch: singleLine(subject ?? "") };
  const line = fitted(claude ? withClaude(own, claude.session, claude.directory) : own, Math.max(1, columns - MARGIN));
  // Claude Code loses a dim that follows the mere end of a colour.
  return line && `\x1b[0m ${line.replaceAll("\x1b[39m\x1b[2m", "\x1b[0m\x1b[2m")}`;
}
