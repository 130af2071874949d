import { prune } from "../../workflows/steps/prune.ts";
import type { Input } from "../command.ts";
import type { Context } from "../context.ts";
import { reportRemovals } from "../removal.ts";
import type { STEP_PRUNE } from "../table/step_bulk.ts";

export async function runPrune({ flags }: Input<typeof STEP_PRUNE>, context: Context): Promise<number> {
  const session = await context.changingSession();
  const result = await prune(session, { ...flags, minAge: flags["min-age"], dryRun: flags["dry-run"] });
  return reportRemovals(session, result, context);
}
