import { remove } from "./remove.ts";
import type { Input } from "../../cli/command.ts";
import type { Context } from "../../cli/context.ts";
import { reportRemovals } from "./view.ts";
import type { REMOVE } from "../merge/spec.ts";

export async function runRemove({ flags, args }: Input<typeof REMOVE>, context: Context): Promise<number> {
  const session = await context.changingSession();
  const result = await remove(session, args, {
    ...flags,
    forceDelete: flags["force-delete"],
    deleteBranch: flags["delete-branch"],
    dryRun: flags["dry-run"],
  });
  return reportRemovals(session, result, context);
}
