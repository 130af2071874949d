// Keeps wt from pulling a folder from under an agent.
import type { Repo } from "../git/repository.ts";
import { nameOf, type Worktree } from "../git/worktrees.ts";
import { WtError } from "../system/errors.ts";
import { ancestry, isSameProcess } from "../system/process_identity.ts";
import { command } from "../system/text.ts";
import { findAgents, type FoundAgent } from "./agents.ts";

/** The agents in a worktree, without the one that runs this wt. */
export async function otherAgentsIn(repo: Repo, worktree: Worktree): Promise<FoundAgent[]> {
  const found = await findAgents(repo, [worktree]);
  const callers = found.length > 0 ? await ancestry(Deno.pid) : [];
  return found.filter(({ record }) =>
    !callers.some((caller) => isSameProcess(caller, record.process) || isSameProcess(caller, record.runner))
  );
}

export async function assertNoAgentAtWork(repo: Repo, worktree: Worktree): Promise<void> {
  const working = (await otherAgentsIn(repo, worktree)).find(({ agent }) => agent.state === "working");
  if (!working) return;
  const name = nameOf(worktree);
  throw new WtError(
    `An agent (${working.agent.program}) is working in the worktree of ${name}`,
    `Let it finish with ${command`wt agent wait ${name}`}, or end it with ${command`wt agent stop ${name}`}.`,
  );
}
