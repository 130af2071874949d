import type { Agent } from "../../agents/agents.ts";
import { endAgent } from "../../agents/ending.ts";
import { agentName, isLive, lookAgain } from "../../agents/find.ts";
import { type AgentRecord, readRecords } from "../../agents/records.ts";
import type { Session } from "../../config/session.ts";
import { isSameProcess } from "../../system/process_identity.ts";
import { agentsNamed } from "./named.ts";

/** One process may serve the sessions of several worktrees. */
function sharesProcess(record: AgentRecord, all: readonly AgentRecord[]): boolean {
  return all.some(({ gitDir, state, process }) =>
    gitDir !== record.gitDir && state !== "done" && isSameProcess(process, record.process)
  );
}

/** Ends the agents of a worktree, and closes the windows that wt opened for them. The worktree stays. */
export async function stopAgents(session: Session, name: string): Promise<Agent[]> {
  const { repo: { env }, host } = session;
  const all = await agentsNamed(session, name);
  for (const found of all) {
    const { record } = found;
    const subject = `${record.program} on ${agentName(found)}`;
    const isSpared = !record.runner && (!isLive(found) || sharesProcess(record, readRecords(env)));
    await endAgent(isSpared ? { ...record, process: undefined } : record, env);
    if (!isLive(found)) host.report({ kind: "info", message: `${subject} had ended already` });
    else if (!isSpared) host.report({ kind: "success", message: `Stopped ${subject}; the worktree stays` });
    else {
      const message = `${subject} no longer counts as running, but its process serves other worktrees too and goes on`;
      host.report({ kind: "warning", message, hint: "End the session in its own terminal." });
    }
  }
  return (await lookAgain(all, env)).map(({ agent }) => agent);
}
