import { merge } from "./merge.ts";
import type { Input } from "../../cli/command.ts";
import type { Context } from "../../cli/context.ts";
import { explainIfShellStayed } from "../../cli/following.ts";
import type { MERGE } from "./spec.ts";

export async function runMerge({ flags, args }: Input<typeof MERGE>, context: Context): Promise<void> {
  const session = await context.changingSession();
  const result = await merge(session, { ...flags, target: args[0], dryRun: flags["dry-run"] });
  if (flags.format === "json") context.printJson(result);
  explainIfShellStayed(context, session);
}
