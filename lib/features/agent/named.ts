import type { FoundAgent } from "../../agents/agents.ts";
import { agentsIn } from "../../agents/find.ts";
import type { Session } from "../../config/session.ts";
import { requireWorktree } from "../../worktrees/names.ts";

/** The agents of the worktree that a name, or a part of one, stands for. The likeliest meant is first. */
export async function agentsNamed(session: Session, name: string): Promise<[FoundAgent, ...FoundAgent[]]> {
  return agentsIn(session, await requireWorktree(session, name, { inPart: true }));
}
