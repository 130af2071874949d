import type { Context, Input } from "../../../cli/command.ts";
import { explainIfShellStayed } from "../../../cli/following.ts";
import { promote } from "./promote.ts";
import type { STEP_PROMOTE } from "./spec.ts";

export async function run({ flags, args }: Input<typeof STEP_PROMOTE>, context: Context): Promise<void> {
  const session = await context.changingSession();
  const result = await promote(session, args[0]);
  if (context.destination !== session.repo.cwd) explainIfShellStayed(context, session);
  if (flags.format === "json") context.printJson(result);
}
