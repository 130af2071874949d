import type { Env } from "../system/process.ts";
import { visible } from "../system/text.ts";

interface Sink {
  writeSync(bytes: Uint8Array): number;
  isTerminal(): boolean;
}

export interface Size {
  columns?: number;
  rows?: number;
}

/** Stdout or stderr. Colour is decided once, and a reader that has gone away is no error. */
export class Stream {
  readonly isTerminal: boolean;
  readonly color: boolean;
  /** Any terminal, whatever `TERM` claims, may act on an escape code. */
  readonly obeysCodes: boolean;
  /** The reader has gone away, so there is no point in producing more. */
  closed: boolean = false;

  constructor(private readonly sink: Sink, private readonly env: Env) {
    this.obeysCodes = sink.isTerminal();
    this.isTerminal = this.obeysCodes && env.TERM !== "dumb";
    this.color = !env.NO_COLOR && (this.isTerminal || (env.CLICOLOR_FORCE ?? "0").replace("0", "") !== "");
  }

  /** Writes exactly this. */
  write(content: string | Uint8Array): void {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    for (let written = 0; written < bytes.length && !this.closed;) {
      try {
        written += this.sink.writeSync(bytes.subarray(written));
      } catch (error) {
        if (error instanceof Deno.errors.WouldBlock) continue;
        // EIO is a terminal that has been closed.
        if (!(error instanceof Deno.errors.BrokenPipe) && (error as { code?: string }).code !== "EIO") throw error;
        this.closed = true;
      }
    }
  }

  /** Plain text from anywhere. A pipe gets it exactly, and a terminal with its control characters spelled out. */
  line(text: string): void {
    this.write(`${this.obeysCodes ? visible(text) : text}\n`);
  }

  /** Text with wt's own escape codes. What is foreign in it must have been made harmless before it was painted. */
  styledLine(text: string): void {
    this.write(`${text}\n`);
  }

  /** What another program printed. It may quote a name or a subject, so on a terminal even its colours go. */
  relay(text: string): void {
    this.line(this.obeysCodes ? text.replace(/\x1b\[[0-9;:]*m/g, "").replace(/\r(\n|$)/g, "$1") : text);
  }

  /** What is unknown or zero is absent. `COLUMNS` and `LINES` win over the terminal's own answer. */
  size(): Size {
    let measured: Size = {};
    try {
      if (this.isTerminal) measured = Deno.consoleSize();
    } catch {
      // Not every terminal knows its size.
    }
    const positive = (...values: unknown[]): number | undefined => values.map(Number).find((value) => value >= 1);
    return { columns: positive(this.env.COLUMNS, measured.columns), rows: positive(this.env.LINES, measured.rows) };
  }
}
