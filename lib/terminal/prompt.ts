import { visible } from "../system/text.ts";
import type { Stream } from "./stream.ts";
import { paint } from "./style.ts";

export function canPrompt(stream: Stream): boolean {
  return Deno.stdin.isTerminal() && Deno.stderr.isTerminal() && !stream.closed;
}

/** Reads one line from the terminal. The end of input is an empty answer, and Ctrl-C throws. */
export async function askLine(stream: Stream, question: string, signal: AbortSignal): Promise<string> {
  signal.throwIfAborted();
  stream.write(`${paint("?", "cyan", stream.color)} ${visible(question)} `);
  const buffer = new Uint8Array(1024);
  const interrupted = new Promise<null>((resolve) => signal.addEventListener("abort", () => resolve(null)));
  const length = await Promise.race([Deno.stdin.read(buffer), interrupted]);
  if (length === null) stream.line("");
  signal.throwIfAborted();
  return new TextDecoder().decode(buffer.subarray(0, length ?? 0)).trim();
}
