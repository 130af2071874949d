import type { Context, Input } from "../../../cli/command.ts";
import { showDiff } from "./diff.ts";
import type { STEP_DIFF } from "./spec.ts";

export async function run({ flags, args, trailing }: Input<typeof STEP_DIFF>, context: Context): Promise<number> {
  const session = await context.readOnlySession();
  // Ctrl-C is an ordinary key in a pager.
  return context.signals.handOver(() =>
    showDiff(session, { target: args[0], branch: flags.branch, gitArgs: trailing })
  );
}
