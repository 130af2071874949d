import type { Context, Input } from "../../../cli/command.ts";
import { explainIfShellStayed } from "../../../cli/following.ts";
import { relocate } from "./relocate.ts";
import type { STEP_RELOCATE } from "./spec.ts";
import { relocationJson } from "./view.ts";

export async function run({ flags, args }: Input<typeof STEP_RELOCATE>, context: Context): Promise<number> {
  const session = await context.changingSession();
  const result = await relocate(session, { ...flags, names: args });
  explainIfShellStayed(context, session);
  if (flags.format === "json") context.printJson(relocationJson(session, result));
  return result.failed.length > 0 ? 1 : 0;
}
