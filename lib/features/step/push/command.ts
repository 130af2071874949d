import type { Context, Input } from "../../../cli/command.ts";
import { push } from "./push.ts";
import type { STEP_PUSH } from "./spec.ts";

export async function run({ flags, args }: Input<typeof STEP_PUSH>, context: Context): Promise<void> {
  const result = await push(await context.changingSession(), { target: args[0], ff: flags.ff });
  if (flags.format === "json") context.printJson(result);
}
