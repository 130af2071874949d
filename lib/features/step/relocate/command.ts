import { relocate } from "../../workflows/steps/relocate.ts";
import type { Input } from "../command.ts";
import type { Context } from "../context.ts";
import { explainIfShellStayed } from "../following.ts";
import type { STEP_RELOCATE } from "../table/step_move.ts";

export async function runRelocate({ flags, args }: Input<typeof STEP_RELOCATE>, context: Context): Promise<number> {
  const session = await context.changingSession();
  const result = await relocate(session, { ...flags, names: args, dryRun: flags["dry-run"] });
  explainIfShellStayed(context, session);
  if (flags.format === "json") context.printJson(result);
  return result.failed.length > 0 ? 1 : 0;
}
