// The screen of `wt list --watch`.
import type { Row } from "../../status/row.ts";
import { singleLine } from "../../system/text.ts";
import { Screen } from "../../terminal/screen.ts";
import type { Stream } from "../../terminal/stream.ts";
import { paintSpans, type Span } from "../../terminal/style.ts";
import { type Column, layOut } from "../../terminal/table.ts";
import { fit } from "../../terminal/width.ts";
import { failuresOf, summarise } from "./view.ts";

const BELL = "\x07";
/** Ages are in minutes. */
const CLOCK_MS = 10_000;
const MOST_FAILURES = 2;
const EXIT_CODES: Record<string, number> = { "q": 0, "escape": 0, "ctrl-c": 130 };

/** One for each time that an agent has begun to wait, even if it worked for too short a time to be seen at it. */
function waitsIn(rows: readonly Row[]): string[] {
  return rows.flatMap(({ agents }) => agents).filter(({ state }) => state === "waiting")
    .map(({ id, since }) => `${id} ${since}`);
}

export class Board implements Disposable {
  private readonly screen: Screen;
  private readonly clock = setInterval(() => this.draw(), CLOCK_MS);
  private rows: readonly Row[] | undefined;
  private top = 0;

  constructor(private readonly stream: Stream, stop: AbortSignal, private readonly columns: () => Column<Row>[]) {
    this.screen = new Screen(stream, stop, () => this.draw());
    this.draw();
  }

  show(rows: readonly Row[]): void {
    const known = this.rows && new Set(waitsIn(this.rows));
    this.rows = rows;
    this.draw();
    if (known && waitsIn(rows).some((wait) => !known.has(wait))) this.stream.write(BELL);
  }

  /** Scrolls until a key ends it, and returns the exit code. */
  async readKeys(): Promise<number> {
    for (;;) {
      const page = Math.max(1, this.screen.size().rows - 2);
      const moves: Record<string, number> = {
        "up": -1,
        "k": -1,
        "down": 1,
        "j": 1,
        "page-up": -page,
        "page-down": page,
        "home": -Infinity,
        "end": Infinity,
      };
      for (const key of await this.screen.keys()) {
        const name = "name" in key ? key.name : key.pasted ? "" : key.text;
        const code = EXIT_CODES[name];
        if (code !== undefined) return code;
        this.top += moves[name] ?? 0;
        this.draw();
      }
    }
  }

  [Symbol.dispose](): void {
    clearInterval(this.clock);
    this.screen[Symbol.dispose]();
  }

  private draw(): void {
    const [{ rows = [] }, size] = [this, this.screen.size()];
    const { header, lines, hidden } = layOut(this.columns(), rows, size.columns);
    const failures = failuresOf(rows).slice(0, MOST_FAILURES)
      .map((failure): Span[] => [{ text: singleLine(failure), style: "yellow" }]);
    const room = Math.max(1, size.rows - 2 - failures.length);
    const top = this.top = Math.max(0, Math.min(this.top, lines.length - room));
    const position = lines.length > room ? `↑↓ ${top + 1}-${top + room} of ${lines.length}  ` : "";
    const footer: Span[] = [
      { text: `q quit  ${position}`, style: "cyan" },
      { text: this.rows ? summarise(rows, hidden) : "Reading…", style: "dim" },
    ];
    const body = Array.from({ length: room }, (_, index) => lines[top + index] ?? []);
    const frame = [header, ...body, ...failures, footer].slice(0, size.rows);
    this.screen.show({ lines: frame.map((line) => paintSpans(fit(line, size.columns), this.stream.color)) });
  }
}
