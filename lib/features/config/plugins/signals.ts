// What each program's events say about its state.
import { noteEvent, type Signal } from "../../../agents/events.ts";
import { expectedFailure, WtError } from "../../../system/errors.ts";
import type { Env } from "../../../system/process.ts";
import { isRecord } from "../../../system/text.ts";
import type { PluginName } from "./wired.ts";

/** The JSON that a hook is given. */
export type Fields = Record<string, unknown>;

type Meaning = Signal | ((fields: Fields) => Signal | undefined);

/** Others, such as the reminder that a turn ended a while ago, say nothing new. */
const ASKING: readonly unknown[] = ["permission_prompt", "elicitation_dialog", "ToolPermission"];

const notification: Meaning = (fields) => ASKING.includes(fields.notification_type) ? "question" : undefined;

export function runningTasks({ background_tasks: tasks }: Fields): Fields[] {
  return Array.isArray(tasks) ? tasks.filter(isRecord).filter(({ status }) => status === "running") : [];
}

/** The plugins that are scripts name the signal themselves. */
const OWN_WORDS: Readonly<Record<Signal, Signal>> = {
  started: "started",
  prompted: "prompted",
  working: "working",
  question: "question",
  idle: "idle",
  ended: "ended",
};

/** Claude Code's are also named in plugin/hooks/hooks.json. */
export const MEANINGS: Readonly<Record<PluginName, Readonly<Record<string, Meaning>>>> = {
  claude: {
    SessionStart: "started",
    UserPromptSubmit: "prompted",
    PostToolUse: "working",
    PostToolUseFailure: "working",
    PermissionRequest: "question",
    Notification: notification,
    // A subagent in the background goes on with the task, and its end starts another turn. A server may run for ever.
    Stop: (fields) => runningTasks(fields).some(({ type }) => type === "subagent") ? "working" : "idle",
    StopFailure: "idle",
    SessionEnd: "ended",
  },
  codex: {
    SessionStart: "started",
    UserPromptSubmit: "prompted",
    PostToolUse: "working",
    PermissionRequest: "question",
    Stop: "idle",
    Interrupt: "idle",
    SessionEnd: "ended",
  },
  gemini: {
    SessionStart: "started",
    BeforeAgent: "prompted",
    AfterTool: "working",
    Notification: notification,
    AfterAgent: "idle",
    SessionEnd: "ended",
  },
  opencode: OWN_WORDS,
  pi: OWN_WORDS,
};

export function textIn(fields: Fields, name: string): string | undefined {
  const value = fields[name];
  return typeof value === "string" && value !== "" ? value : undefined;
}

export function requireText(fields: Fields, name: string): string {
  const value = textIn(fields, name);
  if (value !== undefined) return value;
  throw new WtError(`The event has no ${name}`, "Give this command the JSON of the agent's hook on stdin.");
}

export async function noteSignal(program: PluginName, fields: Fields, signal: Signal, env: Env): Promise<void> {
  const fromSubagent = textIn(fields, "agent_id") !== undefined;
  // Only a subagent's question concerns the user. The rest would end its parent's turn, or hide its parent's question.
  if (fromSubagent && signal !== "question") return;
  await noteEvent({
    program,
    signal,
    fromSubagent,
    cwd: requireText(fields, "cwd"),
    session: textIn(fields, "session_id"),
    prompt: textIn(fields, "prompt"),
    transcript: fromSubagent ? undefined : textIn(fields, "transcript_path"),
    // The state is never worth disturbing the agent for.
  }, env).catch(expectedFailure);
}

/** An event that this wt does not know is ignored, since the plugin may be newer. */
export async function noteState(program: PluginName, fields: Fields, env: Env): Promise<void> {
  const [meanings, name] = [MEANINGS[program], requireText(fields, "hook_event_name")];
  const meaning = Object.hasOwn(meanings, name) ? meanings[name] : undefined;
  const signal = typeof meaning === "function" ? meaning(fields) : meaning;
  if (signal) await noteSignal(program, fields, signal, env);
}
