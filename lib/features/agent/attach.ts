import type { FoundAgent } from "../../agents/agents.ts";
import { agentName, hasEnded, isLive, notInTmux } from "../../agents/find.ts";
import { paneOf } from "../../agents/panes.ts";
import { surroundingSocket } from "../../agents/tmux.ts";
import { WtError } from "../../system/errors.ts";
import type { Env } from "../../system/process.ts";
import { command, compareText, someOf } from "../../system/text.ts";

/** The one that has waited longest or, if none waits, the only one that runs. */
export function firstInLine(all: readonly FoundAgent[]): FoundAgent {
  const live = all.filter(isLive);
  const waiting = live.filter(({ agent }) => agent.state === "waiting").sort((a, b) =>
    compareText(a.agent.since, b.agent.since)
  );
  const first = waiting.find(({ agent }) => agent.pane) ?? waiting[0] ?? (live.length === 1 ? live[0] : undefined);
  if (first) return first;
  if (live.length === 0) throw new WtError("No agent is running", "Start one with `wt agent start <words>`.");
  throw new WtError(
    "No agent is waiting",
    `Name one of ${someOf(live.map(agentName))}, or run \`wt agent wait --any && wt agent attach\`.`,
  );
}

/** Inside its tmux server this returns at once. From anywhere else it lasts until the user detaches. */
export async function attach(found: FoundAgent, env: Env): Promise<number> {
  const pane = await paneOf(found.record, env);
  if (!pane) throw isLive(found) ? notInTmux(found) : hasEnded(found);
  const { tmux, id } = pane;
  const isInside = surroundingSocket(env) === found.record.pane?.socket;
  if (!isInside && !(Deno.stdin.isTerminal() && Deno.stdout.isTerminal())) {
    throw new WtError(
      "There is no terminal to attach",
      `See its screen with ${command`wt agent read ${agentName(found)}`}.`,
    );
  }
  await tmux.text(["select-window", "-t", id, ";", "select-pane", "-t", id]);
  if (!isInside) return await tmux.attach(id);
  // With no client attached there is none to switch, and the next one finds the window selected.
  await tmux.attempt(["switch-client", "-t", id]);
  return 0;
}
