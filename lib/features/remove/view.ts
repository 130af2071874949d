import type { Context } from "../../cli/context.ts";
import { explainIfShellStayed } from "../../cli/following.ts";
import type { Session } from "../../config/session.ts";
import type { RemoveResult } from "./carry_out.ts";
import type { RemoveReport } from "./remove.ts";

export type WorktrunkRemoval = Omit<RemoveResult, "kind"> & { kind: string };

/** An entry with Worktrunk's words for its kind and its outcome. */
export function inWorktrunkWords(result: RemoveResult): WorktrunkRemoval {
  return {
    ...result,
    kind: result.kind === "branch" || result.pruned ? "branch_only" : "worktree",
    branch_outcome: result.branch_checked_out_at === null ? result.branch_outcome : "not_attempted",
  };
}

/** What `wt remove` and `wt step prune` say at the end, with `answer` as their JSON. Returns the exit code. */
export function reportRemovals(
  session: Session,
  { removed, refused }: RemoveReport,
  answer: object[] | undefined,
  context: Context,
): number {
  const codes = refused.map(({ error }) => context.fail(error));
  if (context.answersInJson && answer) context.printJson(answer);
  explainIfShellStayed(context, session);
  return codes[0] ?? (removed.some(({ branch_outcome }) => branch_outcome === "retained_failed") ? 1 : 0);
}
