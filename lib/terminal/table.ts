import type { Span } from "./style.ts";
import { fit, spansWidth, textWidth } from "./width.ts";

export interface Column<R> {
  header: string;
  /** Columns with higher numbers are dropped first; 0 is never dropped. */
  priority: number;
  cell(row: R): Span[];
  /** The column may be cut down to this width before anything is dropped for it. */
  shrinksTo?: number;
  /** The most it may take of a terminal. */
  growsTo?: number;
  /** Dropped before all others when it has nothing to show. */
  optional?: boolean;
  /** Whether a cell says nothing new. If none does, the column gets only the room that the others leave. */
  repeats?(row: R): boolean;
}

export interface Table {
  header: Span[];
  lines: Span[][];
  /** How many columns with something to show did not fit. */
  hidden: number;
}

const GAP = 2;
/** A column that is never dropped stays readable, even if the line then wraps. */
const NARROWEST_KEPT = 10;

interface Measured<R> {
  column: Column<R>;
  cells: Span[][];
  empty: boolean;
  natural: number;
  /** 0 when dropped. */
  width: number;
}

/** Returns the room that is left. */
function allot<R>(measured: Measured<R>[], available: number): number {
  const rank = ({ column, empty }: Measured<R>): number => column.priority + (empty && column.priority > 0 ? 100 : 0);
  const ranked = measured.toSorted((a, b) => rank(a) - rank(b));
  let room = available + GAP;
  for (const entry of ranked) {
    const { priority, shrinksTo = Infinity } = entry.column;
    const least = Math.min(entry.natural, shrinksTo);
    entry.width = least + GAP <= room
      ? least
      : priority === 0
      ? Math.max(Math.min(least, NARROWEST_KEPT), room - GAP)
      : 0;
    if (entry.width > 0) room -= entry.width + GAP;
  }
  for (const entry of ranked.filter(({ width }) => width > 0)) {
    const extra = Math.max(0, Math.min(room, Math.min(entry.natural, entry.column.growsTo ?? Infinity) - entry.width));
    entry.width += extra;
    room -= extra;
  }
  return room - GAP;
}

function trimEnd(spans: Span[]): Span[] {
  return spans.slice(0, spans.findLastIndex((span) => span.text.trim() !== "") + 1);
}

/** Lays rows out in columns. With no known width, nothing is cut or dropped. */
export function layOut<R>(columns: readonly Column<R>[], rows: readonly R[], available: number | undefined): Table {
  const measured = columns.map((column): Measured<R> => {
    const cells = rows.map((row) => column.cell(row));
    const widest = cells.reduce((most, cell) => Math.max(most, spansWidth(cell)), 0);
    const natural = Math.max(widest, textWidth(column.header));
    return { column, cells, empty: widest === 0, natural, width: natural };
  }).filter(({ column, empty }) => !(empty && column.optional));
  if (available !== undefined) {
    const { telling = [], repeating = [] } = Object.groupBy(
      measured,
      ({ column: { repeats } }) => repeats && rows.every(repeats) ? "repeating" : "telling",
    );
    allot(repeating, allot(telling, available));
  }
  const shown = measured.filter(({ width }) => width > 0);
  const line = (cellOf: (entry: Measured<R>) => Span[]): Span[] =>
    trimEnd(shown.flatMap((entry) => [...fit(cellOf(entry), entry.width), { text: " ".repeat(GAP) }]));
  return {
    header: line(({ column }) => [{ text: column.header, style: "bold" }]),
    lines: rows.map((_, index) => line(({ cells }) => cells[index] ?? [])),
    hidden: measured.filter(({ width, empty }) => width === 0 && !empty).length,
  };
}
