import type { Context, Input } from "../../../cli/command.ts";
import { restack } from "./restack.ts";
import type { STEP_RESTACK } from "./spec.ts";

export async function run({ flags, args }: Input<typeof STEP_RESTACK>, context: Context): Promise<number> {
  const results = await restack(await context.changingSession(), { ...flags, branch: args[0] });
  if (flags.format === "json") context.printJson(results);
  return results.some(({ reason }) => reason !== undefined) ? 1 : 0;
}
