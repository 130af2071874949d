import type { Context, Input } from "../../../cli/command.ts";
import type { Session } from "../../../config/session.ts";
import { command, maskCredentials, plural } from "../../../system/text.ts";
import { agrees } from "../consent.ts";
import { printUpdates, writeUpdate } from "./output.ts";
import type { CONFIG_UPDATE } from "./spec.ts";
import { applyUpdates, describeFinding, type FileUpdate, planUpdates } from "./update.ts";

function showChanges({ path, changes }: FileUpdate, context: Context): void {
  for (const { finding, removed, added } of changes) {
    const lines = [...removed.map((line) => `- ${line}`), ...added.map((line) => `+ ${line}`)];
    context.report({ kind: "info", message: `${context.showPath(path)}: ${describeFinding(finding)}` });
    context.report({ kind: "output", message: maskCredentials(lines.join("\n")) });
  }
}

/** Worktrunk leaves a linked worktree's project file to be updated on the default branch. */
function withoutLinkedFiles(updates: FileUpdate[], session: Session | undefined, context: Context): FileUpdate[] {
  if (!session?.config.follows("state") || session.repo.isBare) return updates;
  return updates.filter(({ path, fromProject }) => {
    if (!fromProject || session.repo.worktreeAround(path)?.main !== false) return true;
    const hint = `Update the main checkout's with ${command`wt -C ${session.repo.path} config update`}.`;
    context.report({ kind: "info", message: `${context.showPath(path)} is in a linked worktree, and stays`, hint });
    return false;
  });
}

export async function run({ flags }: Input<typeof CONFIG_UPDATE>, context: Context): Promise<void> {
  const { config, session } = await context.configAnywhere();
  const nothing = (): void => context.report({ kind: "info", message: "There is nothing that wt can rewrite" });
  if (flags.output !== undefined && flags.output !== "-") {
    return await writeUpdate(config, flags.output, context) ? undefined : nothing();
  }
  const planned = planUpdates(config, context, { moveApprovals: !flags.print });
  if (flags.output) return printUpdates(planned, context);
  const updates = flags.print ? planned : withoutLinkedFiles(planned, session, context);
  if (updates.length === 0) return nothing();
  if (flags.print) return printUpdates(updates, context);
  for (const update of updates) showChanges(update, context);
  const question = `Rewrite ${plural(updates.length, "file")}?`;
  if (await agrees(context, config, question, "Add --yes to make these changes.")) {
    await applyUpdates(config, context, updates);
  }
}
