import { tether } from "./tether.ts";
import type { Input } from "../../../cli/command.ts";
import type { Context } from "../../../cli/context.ts";
import type { STEP_TETHER } from "../prune/spec.ts";

export async function runTether({ trailing }: Input<typeof STEP_TETHER>, context: Context): Promise<number> {
  const session = await context.readOnlySession();
  return context.signals.handOver(() => tether(session, trailing));
}
