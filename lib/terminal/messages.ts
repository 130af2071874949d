import type { Report } from "../system/host.ts";
import { singleLine, visible } from "../system/text.ts";
import type { Stream } from "./stream.ts";
import { paint, type Style } from "./style.ts";

export type Message = Report | { kind: "error"; message: string; hint?: string };

const MARKS: Record<Exclude<Message["kind"], "output">, [string, Style]> = {
  progress: ["◎", "cyan"],
  success: ["✓", "green"],
  info: ["○", "dim"],
  plan: ["○", "dim"],
  warning: ["▲", "yellow"],
  error: ["✗", "red"],
  trace: ["$", "dim"],
};

/** Writes messages to stderr. Progress takes one line of a terminal, which the next message replaces. */
export class Messages {
  private showingProgress = false;
  private held: Message[] | undefined;

  constructor(private readonly stream: Stream) {}

  show(message: Message): void {
    if (this.held) {
      if (message.kind !== "progress") this.held.push(message);
      return;
    }
    if (message.kind === "progress") return this.showProgress(message.message);
    this.clearProgress();
    if (message.kind === "output") return this.stream.relay(message.message);
    const { color } = this.stream;
    const mark = paint(...MARKS[message.kind], color);
    this.stream.styledLine(`${mark} ${visible(message.message).replaceAll("\n", "\n  ")}`);
    if (message.hint) this.stream.styledLine(paint(`↳ ${visible(message.hint)}`, "dim", color));
  }

  /** Unlike `show`, it is not held back. */
  showProgress(text: string): void {
    this.clearProgress();
    this.showingProgress = this.stream.isTerminal;
    const mark = paint(...MARKS.progress, this.stream.color);
    // With wrapping off, the line can always be erased.
    if (this.showingProgress) this.stream.write(`\x1b[?7l${mark} ${singleLine(text)}…\x1b[?7h`);
  }

  clearProgress(): void {
    if (this.showingProgress) this.stream.write("\r\x1b[K");
    this.showingProgress = false;
  }

  /** Keeps messages back while something else owns the screen. */
  async holdDuring<T>(work: () => Promise<T>): Promise<T> {
    this.clearProgress();
    const held: Message[] = this.held = [];
    try {
      return await work();
    } finally {
      this.held = undefined;
      for (const message of held) this.show(message);
    }
  }
}
