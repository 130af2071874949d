import { remove } from "../../workflows/remove.ts";
import type { Input } from "../command.ts";
import type { Context } from "../context.ts";
import { reportRemovals } from "../removal.ts";
import type { REMOVE } from "../table/core.ts";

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
