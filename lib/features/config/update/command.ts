import type { Context, Input } from "../../../cli/command.ts";
import { maskCredentials, plural } from "../../../system/text.ts";
import type { CONFIG_UPDATE } from "./spec.ts";
import { applyUpdates, describeFinding, type FileUpdate, planUpdates } from "./update.ts";

function showChanges({ path, changes }: FileUpdate, context: Context): void {
  for (const { finding, removed, added } of changes) {
    const lines = [...removed.map((line) => `- ${line}`), ...added.map((line) => `+ ${line}`)];
    context.report({ kind: "info", message: `${context.showPath(path)}: ${describeFinding(finding)}` });
    context.report({ kind: "output", message: maskCredentials(lines.join("\n")) });
  }
}

export async function run({ flags }: Input<typeof CONFIG_UPDATE>, context: Context): Promise<void> {
  const { config } = await context.configAnywhere();
  const updates = planUpdates(config, context, { moveApprovals: !flags.print });
  if (updates.length === 0) return context.report({ kind: "info", message: "There is nothing that wt can rewrite" });
  if (flags.print) {
    for (const { path, text } of updates) {
      if (updates.length > 1) context.print(`# ${context.showPath(path)}`);
      context.print(text.replace(/\n$/, ""));
    }
    return;
  }
  for (const update of updates) showChanges(update, context);
  await context.requireConsent(`Rewrite ${plural(updates.length, "file")}?`);
  await applyUpdates(config, context, updates);
}
