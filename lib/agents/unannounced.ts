// Some changes come without an event: Esc ends a turn, and an allowed command starts to run. The programs' own files tell.
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { readText } from "../system/files.ts";
import { dirname, join } from "../system/path.ts";
import { isRecord, parseJson } from "../system/text.ts";
import type { AgentRecord } from "./records.ts";

type Change = Pick<AgentRecord, "state" | "question" | "since">;

const TAIL_BYTES = 64 * 1024;

/** Claude Code's and Gemini CLI's entries for what was said, and for an interruption. */
const SAID = /"type": ?"(user|assistant|gemini)"|"content":"Request cancelled\."/;
const INTERRUPTED = /"text": ?"\[Request interrupted by user|"type":"info","content":"Request cancelled\."/;

function tailOf(path: string): string {
  if (!Deno.statSync(path).isFile) return "";
  using file = Deno.openSync(path);
  const tail = new Uint8Array(TAIL_BYTES);
  file.seekSync(Math.max(0, file.statSync().size - TAIL_BYTES), Deno.SeekMode.Start);
  return new TextDecoder().decode(tail.subarray(0, file.readSync(tail) ?? 0));
}

/** An interruption, if that is the last thing in the transcript. */
function interruption(transcript: string): Change | undefined {
  const line = ignoringSystemErrors(() => tailOf(transcript))?.split("\n").findLast((line) => SAID.test(line));
  const entry = line && INTERRUPTED.test(line) ? parseJson(line) : undefined;
  if (!isRecord(entry) || (entry.type !== "user" && entry.type !== "info")) return undefined;
  return { state: "waiting", since: Date.parse(String(entry.timestamp)) };
}

/** Claude Code keeps a status per process. Nothing else shows an Esc that came before the model's first word. */
function claudeStatus({ process, session }: AgentRecord, transcript: string): Change | undefined {
  const path = join(dirname(dirname(dirname(transcript))), "sessions", `${process?.pid}.json`);
  const stored = parseJson(ignoringSystemErrors(() => readText(path)) ?? "");
  if (!isRecord(stored) || stored.sessionId !== session) return undefined;
  const since = Number(stored.statusUpdatedAt) || 0;
  if (stored.status === "waiting") return { state: "waiting", question: true, since };
  if (stored.status === "busy") return { state: "working", since };
  return stored.status === "idle" ? { state: "waiting", since } : undefined;
}

/** What has happened since the last event, if anything. */
export function unannouncedChange(record: AgentRecord): Change | undefined {
  const { program, transcript, state, question = false, heard = 0 } = record;
  if (!transcript) return undefined;
  const change = (program === "claude" ? claudeStatus(record, transcript) : undefined) ??
    (state === "working" || question ? interruption(transcript) : undefined);
  if (!change || (change.state === state && (change.question ?? false) === question)) return undefined;
  // One tool may finish, and say so, while the question about another is open.
  return change.question || change.since > heard ? change : undefined;
}
