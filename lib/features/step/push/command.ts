import { push } from "./push.ts";
import type { Input } from "../../../cli/command.ts";
import type { Context } from "../../../cli/context.ts";
import type { STEP_PUSH } from "../commit/spec.ts";

export async function runPush({ flags, args }: Input<typeof STEP_PUSH>, context: Context): Promise<void> {
  const result = await push(await context.changingSession(), { target: args[0], ff: flags.ff });
  if (flags.format === "json") context.printJson(result);
}
