import { rebase } from "./rebase.ts";
import type { Input } from "../../../cli/command.ts";
import type { Context } from "../../../cli/context.ts";
import type { STEP_REBASE } from "../commit/spec.ts";

export async function runRebase({ flags, args }: Input<typeof STEP_REBASE>, context: Context): Promise<void> {
  const result = await rebase(await context.changingSession(), { target: args[0] });
  if (flags.format === "json") context.printJson(result);
}
