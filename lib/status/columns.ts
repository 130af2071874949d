import type { CustomColumn } from "../config/layer.ts";
import { compareText, didYouMean, singleLine } from "../system/text.ts";
import { formatAge } from "../terminal/age.ts";
import type { Span } from "../terminal/style.ts";
import type { Column } from "../terminal/table.ts";
import { truncate } from "../terminal/width.ts";
import { agentSpans } from "./agent_cells.ts";
import { ciSpans, pairSpans, statusSpans, text, urlSpans } from "./cells.ts";
import { countsOf, type Fact, isSafeToDelete, type Row } from "./row.ts";
import { commitPair, labelOf, linePair, prefixOf, statusSymbols, upstreamPair } from "./symbols.ts";

export interface ColumnContext {
  /** Seconds since 1970. */
  now: number;
  showPath(path: string): string;
  custom: Map<string, CustomColumn>;
  /** `list.columns`. */
  chosen?: readonly string[];
  /** Exactly the chosen columns show, and custom ones are sorted. */
  likeWorktrunk?: boolean;
  /** The rows are of all repositories. */
  isGlobal?: boolean;
  warn(message: string, hint: string): void;
}

const WAITING: Span[] = [{ text: "·", style: "dim" }];
const CUSTOM_PRIORITY = 9;
function awaiting(fact: Fact, cell: (row: Row) => Span[]): (row: Row) => Span[] {
  return (row): Span[] => row.pending.has(fact) ? WAITING : cell(row);
}

function branchSpans(row: Row): Span[] {
  const gutter = row.isCurrent ? "@" : row.isPrimary ? "^" : { worktree: "+", branch: "/", remote: "|" }[row.kind];
  return [
    { text: `${gutter} ` },
    ...text(prefixOf(row), "dim"),
    ...text(labelOf(row), row.isCurrent ? "bold" : undefined),
  ];
}

function pathRepeatsBranch({ worktree, branch, isPrimary, pathMismatch }: Row): boolean {
  return !worktree || isPrimary || (branch !== undefined && !pathMismatch);
}

const GUTTER: Column<Row> = { header: "", priority: 0, cell: (row) => branchSpans(row).slice(0, 1) };

function builtInColumns(
  { now, showPath, chosen, likeWorktrunk, isGlobal }: ColumnContext,
): Record<string, Column<Row>> {
  return {
    branch: { header: "  Branch", priority: 0, shrinksTo: isGlobal ? 44 : 32, cell: branchSpans },
    status: { header: "Status", priority: 1, shrinksTo: 12, cell: awaiting("changes", statusSpans) },
    agent: { header: "Agent", priority: 2, optional: true, cell: ({ agents }) => agentSpans(agents, now) },
    base: { header: "Base", priority: 3, optional: true, shrinksTo: 16, cell: ({ stackedOn }) => text(stackedOn) },
    "working-diff": {
      header: "HEAD±",
      priority: 2,
      cell: awaiting("changes", (row) => pairSpans(linePair(row.changes?.diff))),
    },
    "ahead-behind": { header: "main↕", priority: 3, cell: awaiting("comparison", (row) => pairSpans(commitPair(row))) },
    "branch-diff": {
      header: "main…±",
      priority: 5,
      cell: awaiting("comparison", (row) => pairSpans(linePair(countsOf(row)?.diff))),
    },
    summary: {
      header: "Summary",
      priority: 9,
      optional: true,
      shrinksTo: 24,
      growsTo: 70,
      cell: awaiting("summary", (row) => text(row.summary)),
    },
    upstream: {
      header: "Remote⇅",
      priority: 7,
      cell: awaiting(
        "upstream",
        (row) => statusSymbols(row).upstream === "|" ? text("|", "dim") : pairSpans(upstreamPair(row)),
      ),
    },
    ci: {
      header: "CI",
      priority: 4,
      optional: !(likeWorktrunk && chosen?.includes("ci")),
      cell: awaiting("ci", ciSpans),
    },
    path: {
      header: "Path",
      priority: 6,
      shrinksTo: 36,
      repeats: likeWorktrunk || chosen?.includes("path") ? undefined : pathRepeatsBranch,
      cell: ({ worktree }) => text(worktree && showPath(worktree.path)),
    },
    url: { header: "URL", priority: 8, optional: true, cell: urlSpans },
    commit: { header: "Commit", priority: 11, cell: ({ commit }) => text(commit?.shortSha, "dim") },
    age: {
      header: "Age",
      priority: 10,
      cell: ({ commit }) => text(commit && formatAge(now - commit.timestamp), "dim"),
    },
    message: {
      header: "Message",
      priority: 12,
      shrinksTo: 12,
      growsTo: 100,
      cell: ({ commit }) => text(commit?.subject, "dim"),
    },
  };
}

function dimmedWhenDone(column: Column<Row>): Column<Row> {
  const cell = (row: Row): Span[] =>
    column.cell(row).map((span) => isSafeToDelete(row) ? { ...span, style: "dim" } : span);
  return { ...column, cell };
}

/** The columns of `wt list`, in order. One of them, with priority 0, starts with the gutter. */
export function listColumns(context: ColumnContext): Column<Row>[] {
  const builtIn = Object.entries(builtInColumns(context));
  const custom = [...context.custom].map(([header, { width, priority }]): [string, Column<Row>] => [header, {
    header: singleLine(header),
    priority: Math.max(1, priority ?? CUSTOM_PRIORITY),
    optional: true,
    cell: (row) => truncate(text(row.columns.get(header)), width),
  }]);
  if (context.likeWorktrunk) {
    custom.sort(([a, first], [b, second]) => first.priority - second.priority || compareText(a, b));
  }
  const beforeCommit = builtIn.findIndex(([name]) => name === "commit");
  const all = new Map(builtIn.toSpliced(beforeCommit, 0, ...custom));
  const chosen = context.chosen?.length ? context.chosen : [...all.keys()];
  if (context.likeWorktrunk && !chosen.includes("branch")) all.set("branch", GUTTER);
  return [...new Set(chosen.includes("branch") ? chosen : ["branch", ...chosen])].flatMap((name) => {
    const column = all.get(name);
    if (column) return [dimmedWhenDone(column)];
    context.warn(
      `list.columns names ${name}, which is not a column`,
      `${didYouMean(name, all.keys())}The columns are ${[...all.keys()].join(", ")}.`,
    );
    return [];
  });
}
