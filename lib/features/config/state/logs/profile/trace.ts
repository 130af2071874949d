// trace.jsonl, in the format that Worktrunk has too. Times are in microseconds.
import { isRecord, parseJson } from "../../../../../system/text.ts";

export const TRACE_FILE = "trace.jsonl";

/** A program that ran. It is `cmd_errored`, with `err`, if it gave no exit code. */
export interface Call {
  kind: "cmd_completed" | "cmd_errored";
  ts?: number;
  /** The thread, or for wt the first lane that was free. */
  tid?: number;
  /** Where it ran. */
  context?: string;
  cmd: string;
  dur_us: number;
  ok?: boolean;
  err?: string;
  stdin?: boolean;
}

/** Work within the program itself. */
export interface Span {
  kind: "span";
  ts?: number;
  span: string;
  dur_us: number;
}

export interface Instant {
  kind: "instant";
  ts: number;
  event: string;
}

export type TraceRecord = Call | Span | Instant;

function isTraceRecord(value: unknown): value is TraceRecord {
  if (!isRecord(value)) return false;
  const { kind, ts = 0, context = "", dur_us: duration } = value;
  if (typeof ts !== "number" || typeof context !== "string") return false;
  if (kind === "instant") return typeof value.event === "string" && "ts" in value;
  const name = kind === "span"
    ? value.span
    : kind === "cmd_completed" || kind === "cmd_errored"
    ? value.cmd
    : undefined;
  return typeof name === "string" && typeof duration === "number";
}

/** Lines that are anything else are passed over. */
export function readTrace(text: string): TraceRecord[] {
  return text.split("\n").map(parseJson).filter(isTraceRecord);
}
