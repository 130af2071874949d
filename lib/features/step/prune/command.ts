import { prune } from "./prune.ts";
import type { Input } from "../../../cli/command.ts";
import type { Context } from "../../../cli/context.ts";
import { reportRemovals } from "../../remove/view.ts";
import type { STEP_PRUNE } from "./spec.ts";

export async function runPrune({ flags }: Input<typeof STEP_PRUNE>, context: Context): Promise<number> {
  const session = await context.changingSession();
  const result = await prune(session, { ...flags, minAge: flags["min-age"], dryRun: flags["dry-run"] });
  return reportRemovals(session, result, context);
}
