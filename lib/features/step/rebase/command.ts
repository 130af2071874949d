import { rebase } from "../../workflows/steps/rebase.ts";
import type { Input } from "../command.ts";
import type { Context } from "../context.ts";
import type { STEP_REBASE } from "../table/step.ts";

export async function runRebase({ flags, args }: Input<typeof STEP_REBASE>, context: Context): Promise<void> {
  const result = await rebase(await context.changingSession(), { target: args[0] });
  if (flags.format === "json") context.printJson(result);
}
