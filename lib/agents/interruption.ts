// Esc ends Claude Code's turn without an event. Only its transcript tells.
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { isRecord, parseJson } from "../system/text.ts";

const TAIL_BYTES = 64 * 1024;

function tailOf(path: string): string {
  if (!Deno.statSync(path).isFile) return "";
  using file = Deno.openSync(path);
  const tail = new Uint8Array(TAIL_BYTES);
  file.seekSync(Math.max(0, file.statSync().size - TAIL_BYTES), Deno.SeekMode.Start);
  return new TextDecoder().decode(tail.subarray(0, file.readSync(tail) ?? 0));
}

/** When the user interrupted the turn, if that is the last thing said. */
export function interruptedAt(transcript: string): number | undefined {
  const line = ignoringSystemErrors(() => tailOf(transcript))?.split("\n")
    .findLast((line) => /"type": ?"(user|assistant)"/.test(line));
  const entry = line && /"text": ?"\[Request interrupted by user/.test(line) ? parseJson(line) : undefined;
  return isRecord(entry) && entry.type === "user" ? Date.parse(String(entry.timestamp)) || undefined : undefined;
}
