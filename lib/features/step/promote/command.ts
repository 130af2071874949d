import { promote } from "../../workflows/steps/promote.ts";
import type { Input } from "../command.ts";
import type { Context } from "../context.ts";
import { explainIfShellStayed } from "../following.ts";
import type { STEP_PROMOTE } from "../table/step_move.ts";

export async function runPromote({ flags, args }: Input<typeof STEP_PROMOTE>, context: Context): Promise<void> {
  const session = await context.changingSession();
  const result = await promote(session, args[0]);
  if (context.destination !== session.repo.cwd) explainIfShellStayed(context, session);
  if (flags.format === "json") context.printJson(result);
}
