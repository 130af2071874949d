// Turns an event of an agent's hook into its stored state. It runs at each tool call, so it starts no git.
import { gitDirOf } from "../git/discover.ts";
import { exists, realPath } from "../system/files.ts";
import { newId } from "../system/id.ts";
import { ancestors, contains, join } from "../system/path.ts";
import type { Env } from "../system/process.ts";
import { ancestry, identityOf, isRunning, isSameProcess, type ProcessDetails } from "../system/process_identity.ts";
import { isSharedServer, NO_AGENT_VARIABLE } from "./programs.ts";
import { type AgentRecord, lockAgents, readRecords, taskOf, writeRecord } from "./records.ts";
import { sweep } from "./sweep.ts";
import { surroundingSocket } from "./tmux.ts";

/** `started` is ready for input, `prompted` has received some, and `idle` has finished its turn. */
export type Signal = "started" | "prompted" | "working" | "question" | "idle" | "ended";

export interface AgentEvent {
  program: string;
  /** Without one, the process stands for the session. */
  session?: string;
  cwd: string;
  signal: Signal;
  prompt?: string;
  transcript?: string;
  /** Its `cwd` may be a worktree of the subagent's own. */
  fromSubagent?: boolean;
}

/** A command line that ends with the call of the hook. A script that goes on afterwards is the agent itself. */
const ENDS_WITH_HOOK = /\bplugins \S+ hook\b([^;&\n]|>&|&>)*\s*$/;

/** The agent's process and those above it, without the shells that only carry the hook's command. */
async function agentAncestry(): Promise<ProcessDetails[]> {
  const all = await ancestry(Deno.ppid);
  const first = all.findIndex(({ args }) => !ENDS_WITH_HOOK.test(args.join(" ")));
  // On Windows, the chain of parents may break off before the agent.
  return first < 0 ? [] : all.slice(first);
}

function worktreeAround(cwd: string): Pick<AgentRecord, "gitDir" | "path"> | undefined {
  const start = realPath(cwd);
  for (const path of [start, ...ancestors(start)]) {
    const gitDir = gitDirOf(path);
    if (gitDir && exists(join(gitDir, "HEAD"))) return { gitDir, path };
  }
  return undefined;
}

/** An agent that steps into a submodule or a nested repository is still at work in the worktree around it. */
function placeOf(known: AgentRecord | undefined, event: AgentEvent): Pick<AgentRecord, "gitDir" | "path"> | undefined {
  // The last event may name the folder that the program was launched in.
  const here = known && (event.signal === "ended" || event.fromSubagent) ? undefined : worktreeAround(event.cwd);
  if (!known || !here) return here ?? known;
  return contains(known.path, here.path) && !exists(join(here.gitDir, "commondir")) ? known : here;
}

/** A hook that outlives its agent gets the system's first process, or the user's systemd, as its parent. */
function recordOfOrphan(
  records: readonly AgentRecord[],
  { program, session }: AgentEvent,
  parent: ProcessDetails | undefined,
): AgentRecord | undefined {
  if (!parent || session === undefined || !(parent.pid === 1 || parent.args[0]?.endsWith("/systemd"))) return undefined;
  const known = records.findLast((record) => record.program === program && record.session === session);
  // In a container, the agent may be the first process itself.
  return known?.process?.pid === parent.pid ? undefined : known;
}

async function recordFor(
  records: readonly AgentRecord[],
  { program, session }: AgentEvent,
  processes: readonly ProcessDetails[],
): Promise<AgentRecord | undefined> {
  const started = records.find(({ runner }) => processes.some((process) => isSameProcess(process, runner)));
  // Once it has spoken, any other process beneath the runner is an agent that it runs in turn.
  if (started && (isSameProcess(started.process, processes[0]) || !await isRunning(started.process))) return started;
  return records.findLast((record) =>
    record.program === program && record.session === session &&
    (isSameProcess(record.process, processes[0]) || (session !== undefined && (!record.runner || record === started)))
  );
}

function stateAfter(
  signal: Signal,
  known: AgentRecord | undefined,
): Pick<AgentRecord, "state" | "question" | "unread"> {
  const { unread } = known ?? {};
  switch (signal) {
    case "started":
      // It also comes before the first prompt is taken up, and after a compaction in the middle of a turn.
      return known?.state === "working" && (known.heard || unread) ? known : { state: "waiting" };
    case "prompted":
      return { state: "working" };
    case "working":
      return { state: "working", unread: unread?.kind === "queued" ? unread : undefined };
    case "question":
      return { state: "waiting", question: true };
    case "idle":
      return { state: "waiting", unread: unread?.kind === "queued" ? unread : undefined };
    case "ended":
      return { state: "done" };
  }
}

export async function noteEvent(event: AgentEvent, env: Env): Promise<void> {
  if (env[NO_AGENT_VARIABLE]) return;
  const all = await agentAncestry();
  const isShared = isSharedServer(all[0]);
  const processes = isShared ? all.slice(0, 1) : all;
  using _lock = await lockAgents(env);
  const records = readRecords(env);
  const orphaned = recordOfOrphan(records, event, processes[0]);
  const known = orphaned ?? await recordFor(records, event, processes);
  const place = placeOf(known, event);
  if (!place || (!known && event.signal === "ended")) return;
  if (!known) await sweep(env, records, place.gitDir);
  const { state, question, unread } = stateAfter(event.signal, known);
  const [now, socket] = [Date.now(), isShared ? undefined : surroundingSocket(env)];
  writeRecord(env, {
    id: known?.id ?? newId(),
    program: known?.program ?? event.program,
    gitDir: place.gitDir,
    path: place.path,
    state,
    question,
    unread,
    since: known?.state === state && event.signal !== "prompted" ? known.since : now,
    began: known?.began ?? now,
    heard: now,
    task: known?.task ?? taskOf(event.prompt),
    session: event.session,
    transcript: event.transcript ?? known?.transcript,
    process: orphaned ? orphaned.process : processes[0] && identityOf(processes[0]),
    runner: known?.runner,
    pane: known?.runner ? known.pane : socket && env.TMUX_PANE ? { socket, pane: env.TMUX_PANE } : undefined,
  });
}
