import type { Context, Input } from "../../../cli/command.ts";
import { rebase } from "./rebase.ts";
import type { STEP_REBASE } from "./spec.ts";

export async function run({ flags, args }: Input<typeof STEP_REBASE>, context: Context): Promise<void> {
  const result = await rebase(await context.changingSession(), { target: args[0] });
  if (flags.format === "json") context.printJson(result);
}
