import type { Agent } from "../../agents/agents.ts";
import { agentName, isLive, notInTmux } from "../../agents/find.ts";
import { paneOf, screenOf } from "../../agents/panes.ts";
import { agentFile } from "../../agents/records.ts";
import type { Session } from "../../config/session.ts";
import { UsageError, WtError } from "../../system/errors.ts";
import { readText } from "../../system/files.ts";
import { agentsNamed } from "./named.ts";

/** An agent with the end of its screen, as `wt agent read --format=json` prints it. */
export interface AgentScreen extends Agent {
  /** Plain text, without a final line break. */
  screen: string;
}

/** The last lines that an agent has shown, also after it has ended. */
export async function readAgent(session: Session, name: string, lines: number = 50): Promise<AgentScreen> {
  if (!Number.isInteger(lines) || lines < 1) {
    throw new UsageError(`Cannot read ${lines} lines`, "Give a whole number, 1 or more.");
  }
  const { env } = session.repo;
  const [found] = await agentsNamed(session, name);
  const kept = (): string | undefined => readText(agentFile(env, found.agent.id, "screen"));
  const pane = (isLive(found) || kept() === undefined) && await paneOf(found.record, env);
  const text = (pane ? await screenOf(pane, true) : undefined) ?? kept();
  if (text === undefined && isLive(found)) throw notInTmux(found);
  if (text === undefined) {
    throw new WtError(
      `The agent of ${agentName(found)} has ended, and its window is gone`,
      "See its work with `wt list`.",
    );
  }
  const screen = text.trimEnd().split("\n").slice(-lines).map((line) => line.trimEnd()).join("\n");
  return { ...found.agent, screen };
}
