import type { Context, Input } from "../../../cli/command.ts";
import { reportRemovals } from "../../remove/view.ts";
import { prune } from "./prune.ts";
import type { STEP_PRUNE } from "./spec.ts";

export async function run({ flags }: Input<typeof STEP_PRUNE>, context: Context): Promise<number> {
  const session = await context.changingSession();
  const result = await prune(session, flags);
  return reportRemovals(session, result, context);
}
