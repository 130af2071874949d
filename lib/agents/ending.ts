import { sleep } from "../system/async.ts";
import { type Env, sendSignal } from "../system/process.ts";
import { ancestry, describeProcess, isRunning, type ProcessIdentity } from "../system/process_identity.ts";
import { descendants, listProcesses } from "../system/process_table.ts";
import { closePane, paneOf, screenOf } from "./panes.ts";
import { isSharedServer } from "./programs.ts";
import { agentFile, type AgentRecord, amendRecord, deleteRecord } from "./records.ts";
import { isInteractiveShell } from "./typing.ts";

const GRACE_MS = 3000;
const PAUSE_MS = 25;

/** An event that was replayed by hand names the user's shell, which is no agent. */
async function processesOf({ runner, process }: AgentRecord): Promise<ProcessIdentity[]> {
  const [table, callers] = [await listProcesses(), await ancestry(Deno.pid)];
  const pids = new Set<number>();
  for (const root of [runner, process]) {
    if (!root || !await isRunning(root) || callers.some(({ pid }) => pid === root.pid)) continue;
    const details = await describeProcess(root.pid);
    if (isInteractiveShell(details) || isSharedServer(details)) continue;
    for (const { pid } of [root, ...descendants(table, root.pid)]) pids.add(pid);
  }
  return (await Promise.all([...pids].map(describeProcess))).filter((found) => found !== undefined);
}

async function signalAndWait(processes: readonly ProcessIdentity[], signal: Deno.Signal): Promise<void> {
  for (const process of processes) if (await isRunning(process)) sendSignal(process.pid, signal);
  const deadline = Date.now() + GRACE_MS;
  for (const process of processes) while (await isRunning(process) && Date.now() < deadline) await sleep(PAUSE_MS);
}

/** Ends an agent with all that it started, and closes the window that wt opened for it. Its screen is kept. */
export async function endAgent(record: AgentRecord, env: Env): Promise<void> {
  const [processes, pane] = await Promise.all([processesOf(record), paneOf(record, env)]);
  const screen = pane && await screenOf(pane, true);
  if (screen?.trim()) Deno.writeTextFileSync(agentFile(env, record.id, "screen"), screen);
  await closePane(record, env);
  await signalAndWait(processes, "SIGTERM");
  await signalAndWait(processes, "SIGKILL");
  await amendRecord(env, record.id, ({ state }) => state === "done" ? {} : { state: "done", since: Date.now() });
}

/** For the agents of a worktree that is gone. One in the user's own terminal is left running. */
export async function dismissAgents(records: readonly AgentRecord[], env: Env): Promise<void> {
  for (const record of records) {
    if (record.runner) await endAgent(record, env);
    deleteRecord(env, record.id);
  }
}
