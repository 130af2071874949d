// What is true of each agent now: its last event, corrected by its process, its transcript and its screen.
import type { Repo } from "../git/repository.ts";
import type { Worktree } from "../git/worktrees.ts";
import { lstat, readText } from "../system/files.ts";
import type { Env } from "../system/process.ts";
import { isRunning } from "../system/process_identity.ts";
import { PROGRAMS, showsQuestion, showsWork } from "./programs.ts";
import { agentFile, type AgentRecord, type AgentState, readRecords } from "./records.ts";
import { unannouncedChange } from "./unannounced.ts";

export { agentsFolder } from "./records.ts";

/** One agent session, as `wt agent list --format=json` prints it. */
export interface Agent {
  /** Stays the same for as long as it is listed. */
  id: string;
  /** `null` for a detached worktree. */
  branch: string | null;
  /** Its worktree. */
  path: string;
  /** Such as `claude`, or a name from `[agents]`. */
  program: string;
  /** What it is doing. */
  state: AgentState;
  /** It is waiting for the answer to a question, such as one for permission. */
  question: boolean;
  /** When it came into this state, in ISO 8601. */
  since: string;
  /** Known once an agent that wt started has ended by itself. */
  exit_code: number | null;
  /** The first line of its first prompt. */
  task: string | null;
  /** Its process or, until it has sent an event, the script around it. `null` once it is done. */
  pid: number | null;
  /** The id of its tmux pane, such as `%3`. */
  pane: string | null;
}

export interface FoundAgent {
  agent: Agent;
  record: AgentRecord;
}

interface Condition {
  state: AgentState;
  since: number;
  question?: boolean;
  exitCode?: number;
}

/** How long an agent has to take up a message. One such as `/clear` starts no turn, and a queued one may join the last. */
const PATIENCE_MS = { prompt: Infinity, message: 10_000, queued: 2_000 };

async function endOf(record: AgentRecord, env: Env): Promise<Condition | undefined> {
  const { runner, process, state, since } = record;
  // Asked before the exit code is, which the runner writes before it ends.
  const lives = await isRunning(runner) || (process ? await isRunning(process) : !runner);
  const file = agentFile(env, record.id, "exit");
  const code = runner && readText(file)?.trim();
  if (code) return { state: "done", since: lstat(file)?.mtime?.getTime() ?? since, exitCode: Number(code) };
  return state === "done" || !lives ? { state: "done", since } : undefined;
}

async function screenOfAgent({ pane }: AgentRecord, env: Env): Promise<string> {
  if (!pane) return "";
  const [{ screenOf }, { Tmux }] = await Promise.all([import("./panes.ts"), import("./tmux.ts")]);
  return await screenOf({ tmux: new Tmux(env, pane.socket), id: pane.pane }) ?? "";
}

/** No hook runs before a folder is trusted. */
async function asksBeforeFirstTurn(record: AgentRecord, env: Env): Promise<boolean> {
  const { heard, unread, runner, program } = record;
  if ((heard && unread?.kind !== "prompt") || !runner || !PROGRAMS.has(program)) return false;
  return showsQuestion(program, await screenOfAgent(record, env));
}

/** After the user has allowed a command, no hook runs until it ends. */
async function wasAnswered(record: AgentRecord, env: Env): Promise<boolean> {
  const { question, program } = record;
  return Boolean(question && PROGRAMS.get(program)?.work) && showsWork(program, await screenOfAgent(record, env));
}

async function conditionOf(record: AgentRecord, env: Env): Promise<Condition> {
  const end = await endOf(record, env);
  if (end) return end;
  if (await asksBeforeFirstTurn(record, env)) return { state: "waiting", question: true, since: record.since };
  const { unread } = record;
  const told: Condition = unannouncedChange(record) ?? record;
  if (told.question && await wasAnswered(record, env)) return { state: "working", since: told.since };
  if (!unread || told.state === "working" || told.question) return told;
  const isExpected = Date.now() - Math.max(unread.at, told.since) < PATIENCE_MS[unread.kind];
  return isExpected ? { state: "working", since: unread.at } : told;
}

export async function describeAgent(
  record: AgentRecord,
  { branch, path }: Pick<Worktree, "branch" | "path">,
  env: Env,
): Promise<Agent> {
  const { state, question = false, since, exitCode } = await conditionOf(record, env);
  return {
    id: record.id,
    branch: branch ?? null,
    path,
    program: record.program,
    state,
    question,
    since: new Date(since).toISOString(),
    exit_code: exitCode ?? null,
    task: record.task ?? null,
    pid: state === "done" ? null : (record.process ?? record.runner)?.pid ?? null,
    pane: state === "done" ? null : record.pane?.pane ?? null,
  };
}

/** The agents in some worktrees of a repository, oldest first. */
export function findAgents(
  repo: Repo,
  worktrees: readonly Worktree[] = repo.worktrees,
  records: readonly AgentRecord[] = readRecords(repo.env),
): Promise<FoundAgent[]> {
  return Promise.all(records.flatMap((record) => {
    const worktree = worktrees.find((each) => repo.gitDirFor(each) === record.gitDir);
    return worktree ? [describeAgent(record, worktree, repo.env).then((agent) => ({ agent, record }))] : [];
  }));
}

export async function agentsByWorktree(repo: Repo): Promise<Map<string, Agent[]>> {
  return Map.groupBy((await findAgents(repo)).map(({ agent }) => agent), ({ path }) => path);
}
