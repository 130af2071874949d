import type { Context, Input } from "../../cli/command.ts";
import { HookFailed } from "../../hooks/hooks.ts";
import { remove } from "./remove.ts";
import type { REMOVE } from "./spec.ts";
import { inWorktrunkWords, reportRemovals } from "./view.ts";

export async function run({ flags, args }: Input<typeof REMOVE>, context: Context): Promise<number> {
  const session = await context.changingSession();
  const result = await remove(session, args, flags);
  const { removed, refused } = result;
  // Worktrunk answers only if it got as far as a removal.
  const began = removed.length > 0 || refused.some(({ error }) => error instanceof HookFailed);
  const theirs = began ? removed.map(inWorktrunkWords) : undefined;
  const code = reportRemovals(session, result, session.config.follows("json-shapes") ? theirs : removed, context);
  return session.config.follows("exit-codes") ? Math.min(code, 1) : code;
}
