import { showDiff } from "./diff.ts";
import type { Input } from "../../../cli/command.ts";
import type { Context } from "../../../cli/context.ts";
import type { STEP_DIFF } from "../prune/spec.ts";

export async function runDiff({ flags, args, trailing }: Input<typeof STEP_DIFF>, context: Context): Promise<number> {
  const session = await context.readOnlySession();
  // Ctrl-C is an ordinary key in a pager.
  return context.signals.handOver(() =>
    showDiff(session, { target: args[0], branch: flags.branch, gitArgs: trailing })
  );
}
