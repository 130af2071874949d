import type { Context, Input } from "../../cli/command.ts";
import { paintSpans } from "../../terminal/style.ts";
import { findConflicts } from "./conflicts.ts";
import type { CONFLICTS } from "./spec.ts";
import { conflictLines } from "./view.ts";

export async function run({ flags, args }: Input<typeof CONFLICTS>, context: Context): Promise<number> {
  context.report({ kind: "progress", message: "Looking at each worktree's work" });
  const report = await findConflicts(await context.readOnlySession(), { branches: args });
  const { pairs, order, unchecked } = report;
  const [conflicting, complete] = [pairs.some(({ status }) => status === "conflict"), unchecked.length === 0];
  if (flags.format === "json") context.printJson(complete ? { pairs, order } : report);
  else {
    for (const line of conflictLines(report, context.stdout.size().columns)) {
      context.printStyled(paintSpans(line, context.stdout.color));
    }
    if (complete && !conflicting) context.report({ kind: "success", message: "No conflicts" });
  }
  for (const { name, reason, hint } of unchecked) {
    context.report({ kind: "warning", message: `Could not fully check ${name}: ${reason}`, hint });
  }
  return flags.check && (conflicting || !complete) ? 1 : 0;
}
