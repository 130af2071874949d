import { countsOf, type Row } from "../../status/row.ts";
import { listedNameOf } from "../../status/symbols.ts";
import { plural, someOf } from "../../system/text.ts";
import type { Messages } from "../../terminal/messages.ts";
import type { Stream } from "../../terminal/stream.ts";
import { paintSpans } from "../../terminal/style.ts";
import { type Column, layOut } from "../../terminal/table.ts";

const FRAME_INTERVAL_MS = 80;

/** What went wrong, with the rows that it concerns. */
export function failuresOf(rows: readonly Row[]): string[] {
  const failures = rows.flatMap((row) => row.errors.map((error) => ({ row, error })));
  return [...Map.groupBy(failures, ({ error }) => error)]
    .map(([error, failed]) => `${someOf(failed.map(({ row }) => listedNameOf(row)))}: ${error}`);
}

export function summarise(rows: readonly Row[], hidden: number): string {
  const count = (test: (row: Row) => unknown): number => rows.filter(test).length;
  const agents = (state: string): number => count((row) => row.agents.some((agent) => agent.state === state));
  const repositories = new Set(rows.flatMap((row) => row.repository?.path ?? [])).size;
  const where = repositories > 0 ? ` in ${plural(repositories, "repository", "repositories")}` : "";
  const parts: [number, (amount: number) => string][] = [
    [count((row) => row.kind === "branch"), (amount) => plural(amount, "branch", "branches")],
    [count((row) => row.kind === "remote"), (amount) => plural(amount, "remote branch", "remote branches")],
    [count((row) => row.changes?.changedPaths), (amount) => `${amount} with changes`],
    [count((row) => countsOf(row)?.ahead && !row.integration), (amount) => `${amount} ahead`],
    [agents("working"), (amount) => `${amount} working`],
    [agents("waiting"), (amount) => `${amount} waiting`],
    [hidden, (amount) => `${plural(amount, "column")} hidden`],
  ];
  const details = parts.filter(([amount]) => amount > 0).map(([amount, spell]) => spell(amount));
  return [`Showing ${plural(count((row) => row.worktree), "worktree")}${where}`, ...details].join(", ");
}

/** Draws the table, and redraws it in place while its cells fill in. */
export class ListView {
  private linesOnScreen = 0;
  private drawnAt = -Infinity;

  constructor(
    private readonly stream: Stream,
    private readonly columns: Column<Row>[],
    private readonly messages: Messages,
  ) {}

  /** Lines that have scrolled off the screen cannot be redrawn, so a tall table only counts its rows until the end. */
  update(rows: readonly Row[]): void {
    if (performance.now() - this.drawnAt < FRAME_INTERVAL_MS) return;
    if (rows.length + 1 < (this.stream.size().rows ?? Infinity)) this.draw(rows, false);
    else if (this.linesOnScreen === 0) {
      const read = rows.filter(({ pending }) => pending.size === 0).length;
      this.messages.showProgress(`Read ${read} of ${rows.length} rows`);
    }
    this.drawnAt = performance.now();
  }

  /** Draws the whole table and returns its footer. */
  finish(rows: readonly Row[]): string {
    return summarise(rows, this.draw(rows, true));
  }

  private draw(rows: readonly Row[], final: boolean): number {
    this.messages.clearProgress();
    const { header, lines, hidden } = layOut(this.columns, rows, this.stream.size().columns);
    const shown = [header, ...lines].map((line) => `${paintSpans(line, this.stream.color)}\n`);
    const erase = this.linesOnScreen > 0 ? `\x1b[${this.linesOnScreen}A\r\x1b[J` : "";
    // With wrapping off, each row takes one line, so the next frame knows how far up to go.
    this.stream.write(erase + (final ? shown.join("") : `\x1b[?7l${shown.join("")}\x1b[?7h`));
    this.linesOnScreen = shown.length;
    return hidden;
  }
}
