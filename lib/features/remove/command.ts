import type { Context, Input } from "../../cli/command.ts";
import { remove } from "./remove.ts";
import type { REMOVE } from "./spec.ts";
import { reportRemovals } from "./view.ts";

export async function run({ flags, args }: Input<typeof REMOVE>, context: Context): Promise<number> {
  const session = await context.changingSession();
  const result = await remove(session, args, flags);
  return reportRemovals(session, result, context);
}
