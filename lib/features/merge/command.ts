import type { Context, Input } from "../../cli/command.ts";
import { explainIfShellStayed } from "../../cli/following.ts";
import { merge } from "./merge.ts";
import type { MERGE } from "./spec.ts";

export async function run({ flags, args }: Input<typeof MERGE>, context: Context): Promise<void> {
  const session = await context.changingSession();
  const result = await merge(session, { ...flags, target: args[0] });
  if (flags.format === "json") context.printJson(result);
  explainIfShellStayed(context, session);
}
