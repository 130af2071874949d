import { compareText } from "../../../../../system/text.ts";
import type { Call, Instant, Span, TraceRecord } from "./trace.ts";

interface Total {
  count: number;
  total_us: number;
}

interface Repeat {
  command: string;
  max_per_context: number;
  extra_calls: number;
  extra_us: number;
  contexts: (Total & { context: string })[];
}

export interface Profile {
  command_count: number;
  command_total_us: number;
  span_total_us: number;
  traced_us: number;
  parallelism: number | null;
  peak_concurrency: number | null;
  thread_count: number;
  by_type: (Total & { command: string; max_us: number; avg_us: number })[];
  by_context: (Total & { context: string })[];
  slowest: { dur_us: number; label: string }[];
  cache: { same_context_duplicates: Repeat[]; same_context_extra_calls: number; same_context_extra_us: number };
  key_intervals: Record<string, number | null>;
  phases: { name: string; at_us: number; delta_us: number | null }[];
}

const MOST_SLOWEST = 15;

/** The events between which each interval lies. */
const INTERVALS = {
  time_to_skeleton_us: ["List collect started", "Skeleton rendered"],
  time_to_first_result_us: ["List collect started", "First result received"],
  parallel_phase_us: ["Parallel execution started", "All results drained"],
  collect_total_us: ["List collect started", "List collect complete"],
};

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

function largest(numbers: number[]): number {
  return numbers.reduce((most, number) => Math.max(most, number), 0);
}

function totalOf(records: { dur_us: number }[]): Total {
  return { count: records.length, total_us: sum(records.map(({ dur_us }) => dur_us)) };
}

/** The costliest group first. */
function groups(calls: Call[], nameOf: (call: Call) => string): [string, Call[]][] {
  return [...Map.groupBy(calls, nameOf)].map(([name, group]) => ({ name, group, time: totalOf(group).total_us }))
    .sort((a, b) => b.time - a.time || compareText(a.name, b.name)).map(({ name, group }) => [name, group]);
}

/** The program with up to two words that name what it does, such as `git worktree list`. */
function typeOf({ cmd }: Call): string {
  const [program = "", rest = ""] = /^(\S*)(.*)/s.exec(cmd)?.slice(1) ?? [];
  const afterOptions = program === "git" ? rest.replace(/^( -[cC] ('[^']*'|\S)+| -\S+)*/, "") : rest;
  return program + (/^( [a-z][a-z-]*(?= |$)){1,2}/.exec(afterOptions)?.[0] ?? "");
}

function byContext(calls: Call[]): [string, Call[]][] {
  return groups(calls, ({ context }) => context ?? "(none)");
}

function labelOf(record: Call | Span): string {
  if (record.kind === "span") return `span:${record.span}`;
  const { cmd, context, ok, err } = record;
  return `${cmd}${context ? ` [${context}]` : ""}${err ? ` (err: ${err})` : ok === false ? " (ok=false)" : ""}`;
}

/** Calls that were fed input may have asked different things. */
function repeatsIn(calls: Call[]): Repeat[] {
  return groups(calls.filter(({ stdin }) => !stdin), ({ cmd }) => cmd).flatMap(([command, same]) => {
    const repeated = byContext(same).filter(([, group]) => group.length > 1);
    if (repeated.length === 0) return [];
    const extra = repeated.flatMap(([, group]) => group.toSorted((a, b) => b.dur_us - a.dur_us).slice(1));
    return [{
      command,
      max_per_context: largest(repeated.map(([, group]) => group.length)),
      extra_calls: extra.length,
      extra_us: totalOf(extra).total_us,
      contexts: repeated.map(([context, group]) => ({ context, ...totalOf(group) })),
    }];
  }).sort((a, b) => b.extra_us - a.extra_us);
}

/** The first start and the last end. */
function extentOf(records: TraceRecord[]): { start: number; length: number } {
  const timed = records.flatMap((record) =>
    record.ts === undefined ? [] : [{ start: record.ts, end: record.ts + ("dur_us" in record ? record.dur_us : 0) }]
  );
  const start = timed.reduce((first, { start }) => Math.min(first, start), timed[0]?.start ?? 0);
  return { start, length: largest(timed.map(({ end }) => end - start)) };
}

function peakOf(calls: Call[]): number {
  const changes = calls.flatMap(({ ts = 0, dur_us }) => [{ at: ts, by: 1 }, { at: ts + dur_us, by: -1 }]);
  let running = 0;
  return largest(changes.sort((a, b) => a.at - b.at || a.by - b.by).map(({ by }) => running += by));
}

function intervalsOf(instants: Instant[]): Profile["key_intervals"] {
  return Object.fromEntries(
    Object.entries(INTERVALS).map(([name, events]) => {
      const [from, to] = events.map((wanted) => instants.find(({ event }) => event === wanted));
      return [name, from && to ? to.ts - from.ts : null];
    }),
  );
}

export function profileOf(records: TraceRecord[]): Profile {
  const calls = records.filter((record): record is Call => record.kind !== "span" && record.kind !== "instant");
  const spans = records.filter((record) => record.kind === "span");
  const instants = records.filter((record) => record.kind === "instant").sort((a, b) => a.ts - b.ts);
  const timed = calls.filter(({ ts }) => ts !== undefined);
  const [whole, busy, repeats] = [extentOf(records), extentOf(timed).length, repeatsIn(calls)];
  return {
    command_count: calls.length,
    command_total_us: totalOf(calls).total_us,
    span_total_us: totalOf(spans).total_us,
    traced_us: whole.length,
    parallelism: busy > 0 ? totalOf(timed).total_us / busy : null,
    peak_concurrency: timed.length > 0 ? peakOf(timed) : null,
    thread_count: new Set(calls.flatMap(({ tid }) => tid ?? [])).size,
    by_type: groups(calls, typeOf).map(([command, group]) => ({
      command,
      ...totalOf(group),
      max_us: largest(group.map(({ dur_us }) => dur_us)),
      avg_us: Math.floor(totalOf(group).total_us / group.length),
    })),
    by_context: byContext(calls).map(([context, group]) => ({ context, ...totalOf(group) })),
    slowest: [...calls, ...spans].sort((a, b) => b.dur_us - a.dur_us).slice(0, MOST_SLOWEST)
      .map((record) => ({ dur_us: record.dur_us, label: labelOf(record) })),
    cache: {
      same_context_duplicates: repeats,
      same_context_extra_calls: sum(repeats.map(({ extra_calls }) => extra_calls)),
      same_context_extra_us: sum(repeats.map(({ extra_us }) => extra_us)),
    },
    key_intervals: intervalsOf(instants),
    phases: instants.map(({ event, ts }, index) => (
      { name: event, at_us: ts - whole.start, delta_us: index === 0 ? null : ts - (instants[index - 1]?.ts ?? 0) }
    )),
  };
}
