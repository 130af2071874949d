import type { Agent } from "../agents/agents.ts";
import { formatAge } from "../terminal/age.ts";
import type { Span, Style } from "../terminal/style.ts";

const SYMBOLS = { working: "🤖", waiting: "💬" } as const;

/** One symbol for each state that some agent is in, then the user's marker unless it says the same. */
export function marksOf(agents: readonly Agent[], marker: string = ""): string {
  const symbols = Object.entries(SYMBOLS).filter(([state]) => agents.some((agent) => agent.state === state))
    .map(([, symbol]) => symbol).filter((symbol) => symbol !== marker).join("");
  return [symbols, marker].filter(Boolean).join(" ");
}

export function stateWord({ state, question, exit_code }: Agent): string {
  return question ? "asking" : exit_code ? "failed" : state;
}

function styleOf({ state, exit_code }: Agent): Style | undefined {
  return state === "waiting" ? "yellow" : exit_code ? "red" : state === "done" ? "dim" : undefined;
}

/** The agent that most needs the user, and for how long it has been so. `now` is in seconds. */
export function agentSpans(agents: readonly Agent[], now: number): Span[] {
  const live = agents.filter(({ state }) => state !== "done");
  const agent = live.find(({ question }) => question) ?? live.find(({ state }) => state === "waiting") ?? live[0] ??
    agents.at(-1);
  if (!agent) return [];
  const age = formatAge(now - Date.parse(agent.since) / 1000);
  const details = (age === "now" ? "" : ` ${age}`) + (live.length > 1 ? ` +${live.length - 1}` : "");
  return [{ text: stateWord(agent), style: styleOf(agent) }, { text: details, style: "dim" }];
}
