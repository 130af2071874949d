import { push } from "../../workflows/steps/push.ts";
import type { Input } from "../command.ts";
import type { Context } from "../context.ts";
import type { STEP_PUSH } from "../table/step.ts";

export async function runPush({ flags, args }: Input<typeof STEP_PUSH>, context: Context): Promise<void> {
  const result = await push(await context.changingSession(), { target: args[0], ff: flags.ff });
  if (flags.format === "json") context.printJson(result);
}
