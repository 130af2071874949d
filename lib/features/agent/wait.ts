import type { Agent, FoundAgent } from "../../agents/agents.ts";
import { agentName, isLive, lookAgain } from "../../agents/find.ts";
import { otherAgentsIn } from "../../agents/guard.ts";
import type { Session } from "../../config/session.ts";
import { sleep } from "../../system/async.ts";
import { WtError } from "../../system/errors.ts";
import { command, someOf } from "../../system/text.ts";
import { agentsNamed } from "./named.ts";

/** How to wait. */
export interface WaitOptions {
  /** Return as soon as one worktree has no working agent. */
  any?: boolean;
  /** In seconds. When they have passed, it throws an error whose exit code is 124. */
  timeout?: number;
}

const PAUSE_MS = 150;
const TIMED_OUT = 124;

/** An agent that waits for all the others does not wait for itself. */
async function awaited(session: Session, names: readonly string[], any: boolean | undefined): Promise<FoundAgent[]> {
  const { repo } = session;
  if (names.length > 0) {
    const named = (await Promise.all(names.map((name) => agentsNamed(session, name)))).flat();
    return [...new Map(named.map((found) => [found.agent.id, found])).values()];
  }
  const all = (await Promise.all(repo.worktrees.map((worktree) => otherAgentsIn(repo, worktree)))).flat();
  // One that ended long ago would end every wait at once.
  return any && all.some(isLive) ? all.filter(isLive) : all;
}

/** Waits until the agents of some worktrees, or of all, are waiting or done. Returns those that are. */
export async function waitForAgents(
  session: Session,
  names: readonly string[],
  options: WaitOptions = {},
): Promise<Agent[]> {
  const { repo, host } = session;
  const deadline = Date.now() + (options.timeout ?? Infinity) * 1000;
  let shown = "";
  for (let found = await awaited(session, names, options.any);; found = await lookAgain(found, repo.env)) {
    const working = new Set(found.filter(({ agent }) => agent.state === "working").map(agentName));
    const resting = found.filter((each) => !working.has(agentName(each)));
    const [first] = working;
    if (first === undefined || (options.any && resting.length > 0)) return resting.map(({ agent }) => agent);
    const who = someOf([...working]);
    if (Date.now() >= deadline) {
      throw new WtError(
        `Still working after ${options.timeout} s: ${who}`,
        `Wait again, or look with ${command`wt agent read ${first}`}.`,
        TIMED_OUT,
      );
    }
    if (who !== shown) host.report({ kind: "progress", message: `Waiting for ${shown = who}` });
    await sleep(Math.min(PAUSE_MS, deadline - Date.now()));
    host.signal?.throwIfAborted();
  }
}
