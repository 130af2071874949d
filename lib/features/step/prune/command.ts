import type { Context, Input } from "../../../cli/command.ts";
import type { Session } from "../../../config/session.ts";
import { inWorktrunkWords, reportRemovals, type WorktrunkRemoval } from "../../remove/view.ts";
import { prune, type PruneResult } from "./prune.ts";
import type { STEP_PRUNE } from "./spec.ts";

function withWorktrunkKind({ current }: Session, result: PruneResult): WorktrunkRemoval {
  const entry = inWorktrunkWords(result);
  if (result.pruned) return result.branch === null ? { ...entry, kind: "stale_worktree" } : entry;
  return result.path === current?.path ? { ...entry, kind: "current" } : entry;
}

export async function run({ flags }: Input<typeof STEP_PRUNE>, context: Context): Promise<number> {
  const session = await context.changingSession();
  const result = await prune(session, flags);
  const theirs = session.config.follows("json-shapes");
  const answer = result.removed.map((entry) => theirs ? withWorktrunkKind(session, entry) : entry);
  return reportRemovals(session, result, answer, context);
}
