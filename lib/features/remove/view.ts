import type { Context } from "../../cli/context.ts";
import { explainIfShellStayed } from "../../cli/following.ts";
import type { Session } from "../../config/session.ts";
import type { RemoveReport } from "./remove.ts";

/** What `wt remove` and `wt step prune` say at the end. Returns the exit code. */
export function reportRemovals(session: Session, { removed, refused }: RemoveReport, context: Context): number {
  const codes = refused.map(({ error }) => context.fail(error));
  if (context.answersInJson) context.printJson(removed);
  explainIfShellStayed(context, session);
  return codes[0] ?? (removed.some(({ branch_outcome }) => branch_outcome === "retained_failed") ? 1 : 0);
}
