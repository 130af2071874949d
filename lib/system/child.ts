// A started program whose output is collected, and how Deno's own processes serve as one.
import { concatenate } from "./bytes.ts";

export interface Outcome {
  /** 128 more than the signal's number, if one ended the program. */
  code: number;
  signal: Deno.Signal | null;
  stdout?: Uint8Array;
  stderr?: Uint8Array;
}

export interface Listening {
  /** Once the program has ended, its output is read only for `LINGER_GRACE_MS`. */
  mayLinger?: boolean;
  /** Gets the output as it comes. It needs `mayLinger`, and must not throw. */
  onStdout?(chunk: Uint8Array): void;
}

/** A program may end without reading its input. That is no error: its exit code tells the story. */
export interface Child {
  readonly pid: number;
  say(input: Uint8Array): void;
  endInput(): void;
  outcome(listening: Listening): Promise<Outcome>;
}

export const LINGER_GRACE_MS = 150;

export class DenoChild implements Child {
  readonly pid: number;
  private writer: WritableStreamDefaultWriter<Uint8Array> | undefined;

  /** `inherit` is what the program shares with wt. */
  constructor(private readonly process: Deno.ChildProcess, private readonly inherit?: "all" | "stderr") {
    this.pid = process.pid;
  }

  say(input: Uint8Array): void {
    (this.writer ??= this.process.stdin.getWriter()).write(input).catch(() => {});
  }

  endInput(): void {
    this.writer?.close().catch(() => {});
  }

  async outcome({ mayLinger, onStdout }: Listening): Promise<Outcome> {
    const [stdout, stderr] = this.inherit === "all"
      ? []
      : await (mayLinger ? this.outputDespiteLingerers(onStdout) : this.wholeOutput());
    const { code, signal } = await this.process.status;
    return { code, signal, stdout, stderr };
  }

  private async wholeOutput(): Promise<Uint8Array[]> {
    const output = await this.process.output();
    return this.inherit ? [output.stdout] : [output.stdout, output.stderr];
  }

  private async outputDespiteLingerers(onStdout: Listening["onStdout"]): Promise<Uint8Array[]> {
    const { process } = this;
    const readers = (this.inherit ? [process.stdout] : [process.stdout, process.stderr]).map((s) => s.getReader());
    const outputs = Promise.all(readers.map(async (reader, position) => {
      const chunks: Uint8Array[] = [];
      for (let next = await reader.read(); !next.done; next = await reader.read()) {
        chunks.push(next.value);
        if (position === 0) onStdout?.(next.value);
      }
      return concatenate(chunks);
    }));
    await process.status;
    // Timers are slow to load, so first give the pipes one turn of the event loop to close by themselves.
    if (await Promise.race([outputs, Deno.stat(Deno.execPath()).then(() => false, () => false)])) return outputs;
    const timer = setTimeout(() => readers.forEach((reader) => reader.cancel()), LINGER_GRACE_MS);
    return outputs.finally(() => clearTimeout(timer));
  }
}
