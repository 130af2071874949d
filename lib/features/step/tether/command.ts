import type { Context, Input } from "../../../cli/command.ts";
import type { STEP_TETHER } from "./spec.ts";
import { tether } from "./tether.ts";

export async function run({ trailing }: Input<typeof STEP_TETHER>, context: Context): Promise<number> {
  const session = await context.readOnlySession();
  return context.signals.handOver(() => tether(session, trailing));
}
