import { tether } from "../../workflows/steps/tether.ts";
import type { Input } from "../command.ts";
import type { Context } from "../context.ts";
import type { STEP_TETHER } from "../table/step_bulk.ts";

export async function runTether({ trailing }: Input<typeof STEP_TETHER>, context: Context): Promise<number> {
  const session = await context.readOnlySession();
  return context.signals.handOver(() => tether(session, trailing));
}
