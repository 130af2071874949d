import type { Agent } from "../../agents/agents.ts";
import { singleLine } from "../../system/text.ts";
import { formatAge } from "../../terminal/age.ts";
import type { Span } from "../../terminal/style.ts";
import type { Column } from "../../terminal/table.ts";

export function describeState({ state, question, exit_code }: Agent): string {
  return question ? "waiting (question)" : exit_code === null ? state : `${state} (exit ${exit_code})`;
}

function stateCell(agent: Agent): Span[] {
  const styles = { working: "green", waiting: "yellow", done: agent.exit_code ? "red" : "dim" } as const;
  return [{ text: describeState(agent), style: styles[agent.state] }];
}

function duration({ since }: Agent): string {
  const seconds = Math.max(0, Math.floor((Date.now() - Date.parse(since)) / 1000));
  return seconds < 60 ? `${seconds}s` : formatAge(seconds);
}

export const REPOSITORY_COLUMN: Column<{ name: string }> = {
  header: "Repository",
  priority: 1,
  cell: ({ name }) => [{ text: singleLine(name) }],
};

export const AGENT_COLUMNS: Column<{ agent: Agent }>[] = [
  { header: "Branch", priority: 0, cell: ({ agent }) => [{ text: singleLine(agent.branch ?? agent.path) }] },
  { header: "Agent", priority: 2, cell: ({ agent }) => [{ text: singleLine(agent.program) }] },
  { header: "State", priority: 0, cell: ({ agent }) => stateCell(agent) },
  { header: "For", priority: 1, cell: ({ agent }) => [{ text: duration(agent), style: "dim" }] },
  { header: "Task", priority: 3, shrinksTo: 12, cell: ({ agent }) => [{ text: singleLine(agent.task ?? "") }] },
];
