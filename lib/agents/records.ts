// What is stored about each agent session. It is kept per user, since a session may wander between repositories.
import { stateFolder } from "../config/paths.ts";
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { makeFolder, namesIn, readText, removeTree, writeAtomically } from "../system/files.ts";
import { acquireLock } from "../system/lock.ts";
import { join } from "../system/path.ts";
import type { Env } from "../system/process.ts";
import type { ProcessIdentity } from "../system/process_identity.ts";
import { isRecord, parseJson } from "../system/text.ts";

/** An agent is `waiting` for its next message, or for the answer to a question. */
export type AgentState = "working" | "waiting" | "done";

export interface PaneAddress {
  socket: string;
  pane: string;
}

export interface AgentRecord {
  id: string;
  program: string;
  /** The worktree's own git directory, which stays the same when the worktree moves. */
  gitDir: string;
  /** Where the worktree was. */
  path: string;
  /** As last told. `Agent` has what is true now. */
  state: AgentState;
  question?: boolean;
  /** Times are in milliseconds since 1970. */
  since: number;
  began: number;
  /** The time of the last event. Absent until the program has sent one. */
  heard?: number;
  /** A prompt or message that the program has not yet said it received. `queued` is one sent during a turn. */
  unread?: { kind: "prompt" | "message" | "queued"; at: number };
  /** The first line of the first prompt. */
  task?: string;
  session?: string;
  transcript?: string;
  /** The process that sends the events. */
  process?: ProcessIdentity;
  /** For an agent that wt started: the script around it, which is the pane's own process. */
  runner?: ProcessIdentity;
  pane?: PaneAddress;
}

/** The files of one agent, by extension. The runner writes `exit` and `screen`. */
const FILE_KINDS = ["json", "exit", "screen", "prompt", "runner.sh", "command.sh"] as const;

const VERSION = 1;

const STATES: readonly unknown[] = ["working", "waiting", "done"];

export function agentsFolder(env: Env): string {
  return join(stateFolder(env), "agents");
}

export function agentFile(env: Env, id: string, kind: (typeof FILE_KINDS)[number]): string {
  return join(agentsFolder(env), `${id}.${kind}`);
}

function isIntact(stored: Record<string, unknown>): boolean {
  const hasOrLacks = (value: unknown, types: Record<string, string>): boolean =>
    value === undefined ||
    (isRecord(value) && Object.entries(types).every(([key, type]) => `${typeof value[key]}` === type));
  return stored.version === VERSION && STATES.includes(stored.state) &&
    hasOrLacks(stored, { program: "string", gitDir: "string", path: "string", since: "number", began: "number" }) &&
    [stored.task, stored.transcript].every((text) => text === undefined || typeof text === "string") &&
    [stored.process, stored.runner].every((process) => hasOrLacks(process, { pid: "number", start: "string" })) &&
    hasOrLacks(stored.unread, { at: "number" }) && hasOrLacks(stored.pane, { socket: "string", pane: "string" });
}

/** Oldest first. `onDamaged` is told of each file that is not a record of this version. */
export function readRecords(env: Env, onDamaged?: (path: string) => void): AgentRecord[] {
  const names = ignoringSystemErrors(() => namesIn(agentsFolder(env))) ?? [];
  return names.filter((name) => name.endsWith(".json")).flatMap((name): AgentRecord[] => {
    const path = join(agentsFolder(env), name);
    const text = ignoringSystemErrors(() => readText(path));
    const stored = parseJson(text ?? "");
    if (isRecord(stored) && isIntact(stored)) return [{ ...stored as unknown as AgentRecord, id: name.slice(0, -5) }];
    if (text !== undefined) onDamaged?.(path);
    return [];
  }).sort((a, b) => a.began - b.began);
}

export function writeRecord(env: Env, { id, ...record }: AgentRecord): void {
  writeAtomically(agentFile(env, id, "json"), JSON.stringify({ version: VERSION, ...record }));
}

export function deleteRecord(env: Env, id: string): void {
  for (const kind of FILE_KINDS) removeTree(agentFile(env, id, kind));
}

/** Makes the folder too, for the user alone: prompts and environments pass through it. */
export function lockAgents(env: Env, purpose: string = "records", signal?: AbortSignal): Promise<Deno.FsFile> {
  makeFolder(agentsFolder(env), 0o700);
  return acquireLock(join(agentsFolder(env), `${purpose}.lock`), { signal });
}

/** Changes a record as it is now, unless it is gone. */
export async function amendRecord(
  env: Env,
  id: string,
  change: (record: AgentRecord) => Partial<AgentRecord>,
): Promise<void> {
  using _lock = await lockAgents(env);
  const record = readRecords(env).find((each) => each.id === id);
  if (record) writeRecord(env, { ...record, ...change(record) });
}

const LONGEST_TASK = 200;

export function taskOf(prompt: string | undefined): string | undefined {
  return /\S.*/.exec(prompt ?? "")?.[0].slice(0, LONGEST_TASK).trim();
}
