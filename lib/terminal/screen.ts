import { Interrupted } from "../system/errors.ts";
import { isWindows } from "../system/path.ts";
import { type Key, KeyDecoder } from "./keys.ts";
import type { Size, Stream } from "./stream.ts";

export interface Frame {
  /** One for each line of the terminal, and as wide. */
  lines: string[];
  /** The cursor's column on the first line. Without one, it is hidden. */
  cursor?: number;
}

/** The alternate screen, no wrapping, and bracketed pastes. */
const ENTER = "\x1b[?1049h\x1b[?7l\x1b[?2004h";
/** It clears first: after a resize, tmux would reflow what is left into the ordinary screen. */
const LEAVE = "\x1b[0m\x1b[H\x1b[2J\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";
/** Terminals that know synchronised output show a frame whole; the others at least hide the moving cursor. */
const [BEGIN_FRAME, END_FRAME] = ["\x1b[?2026h\x1b[?25l", "\x1b[?2026l"];
const ESCAPE_PAUSE_MS = 50;
const QUIT_EXIT_CODE = 131;
/** The ways out that skip every `finally`. */
const LAST_EVENTS = ["unload", "error", "unhandledrejection"];

/** Owns the terminal until disposed of. It reads only while asked for keys, so a later prompt loses no input. */
export class Screen implements Disposable {
  private readonly decoder = new KeyDecoder();
  private readonly listeners: [Deno.Signal, () => void][];
  private shown: string[] = [];
  private open = true;

  constructor(private readonly stream: Stream, private readonly stop: AbortSignal, onResize: () => void) {
    const resized = (): void => {
      this.shown = [];
      onResize();
    };
    this.listeners = isWindows ? [] : [["SIGWINCH", resized], ["SIGQUIT", () => Deno.exit(QUIT_EXIT_CODE)]];
    for (const [signal, listener] of this.listeners) Deno.addSignalListener(signal, listener);
    for (const event of LAST_EVENTS) addEventListener(event, this.restore);
    if (Deno.stdin.isTerminal()) Deno.stdin.setRaw(true);
    stream.write(ENTER);
  }

  /** `COLUMNS` and `LINES` are not consulted, since they cannot follow a resize. */
  size(): Required<Size> {
    try {
      const { columns, rows } = Deno.consoleSize();
      if (columns > 0 && rows > 0) return { columns, rows };
    } catch {
      // Not every terminal knows its size.
    }
    return { columns: 80, rows: 24 };
  }

  /** Rewrites only the lines that changed. */
  show({ lines, cursor }: Frame): void {
    if (!this.open) return;
    const changes = lines.map((line, index) => line === this.shown[index] ? "" : `\x1b[${index + 1}H${line}`);
    this.shown = lines;
    const placed = cursor === undefined ? "" : `\x1b[1;${cursor + 1}H\x1b[?25h`;
    this.stream.write(BEGIN_FRAME + changes.join("") + placed + END_FRAME);
  }

  async keys(): Promise<Key[]> {
    this.stop.throwIfAborted();
    const buffer = new Uint8Array(4096);
    const { promise: woken, resolve } = Promise.withResolvers<undefined>();
    const wake = (): void => resolve(undefined);
    const timer = this.decoder.undecided ? setTimeout(wake, ESCAPE_PAUSE_MS) : undefined;
    this.stop.addEventListener("abort", wake);
    const length = await Promise.race([Deno.stdin.read(buffer).catch(() => null), woken]);
    this.stop.removeEventListener("abort", wake);
    if (timer !== undefined) clearTimeout(timer);
    this.stop.throwIfAborted();
    if (length === null) throw new Interrupted("SIGHUP");
    return length === undefined ? this.decoder.afterPause() : this.decoder.feed(buffer.subarray(0, length));
  }

  private readonly restore = (): void => {
    if (!this.open) return;
    this.open = false;
    this.stream.write(LEAVE);
    try {
      Deno.stdin.setRaw(false);
    } catch {
      // The terminal has hung up.
    }
  };

  [Symbol.dispose](): void {
    this.restore();
    for (const [signal, listener] of this.listeners) Deno.removeSignalListener(signal, listener);
    for (const event of LAST_EVENTS) removeEventListener(event, this.restore);
  }
}
