import { agentsEverywhere, allAgents } from "../../agents/find.ts";
import type { Context, Input } from "../../cli/command.ts";
import { writeTable } from "../../terminal/record_table.ts";
import type { AGENT_LIST } from "./spec.ts";
import { AGENT_COLUMNS, REPOSITORY_COLUMN } from "./view.ts";

export async function list({ flags }: Input<typeof AGENT_LIST>, context: Context): Promise<void> {
  const session = flags.global ? undefined : await context.readOnlySession();
  const found = session
    ? (await allAgents(session)).map((each) => ({ ...each, repo: session.repo }))
    : await agentsEverywhere(context, context.env);
  if (flags.format === "json") {
    return context.printJson(
      found.map(({ agent, repo }) =>
        flags.global ? { ...agent, repository: { name: repo.name, path: repo.path } } : agent
      ),
    );
  }
  if (found.length === 0) {
    return context.report({ kind: "info", message: "No agents", hint: "Start one with `wt agent start <words>`." });
  }
  const rows = found.map(({ agent, repo }) => ({ agent, name: repo.name }));
  writeTable<(typeof rows)[number]>(
    context.stdout,
    [...flags.global ? [REPOSITORY_COLUMN] : [], ...AGENT_COLUMNS],
    rows,
  );
}
