import { type Session, sessionFor } from "../../config/session.ts";
import { mentionUnlandedBase } from "../../git/stacks/stack.ts";
import { journaled } from "../../safety/operation.ts";
import { WtError } from "../../system/errors.ts";
import { RebaseConflict } from "../step/rebase/onto.ts";
import { approveHooks, carryOut, type Landing, type MergeResult } from "./carry_out.ts";
import { choose, type MergeOptions } from "./options.ts";
import { type MergePlan, planMerge } from "./plan.ts";
import { noteStop, type StoppedMerge, waysOn } from "./stopped.ts";

export type { MergeResult };

/** With `earlier`, it goes on with a merge that had stopped, in the same record. */
export async function mergePlanned(
  caller: Session,
  plan: MergePlan,
  earlier?: StoppedMerge["conflict"],
): Promise<MergeResult> {
  const { worktree, branch } = plan.source;
  const session = await sessionFor(caller, worktree);
  const hooks = await approveHooks(session, plan);
  const done: Landing["done"] = { committed: earlier?.committed, squashed: earlier?.squashed };
  return journaled(
    session,
    `merge ${branch} into ${plan.target.branch}`,
    (journal) =>
      carryOut(session, plan, { hooks, journal, pauses: true, done }).catch((error) => {
        if (!(error instanceof RebaseConflict)) throw error;
        const { committed = false, squashed = false } = done;
        noteStop(session.repo, plan, {
          record: journal.entry.id,
          head: error.head,
          onto: error.onto,
          committed,
          squashed,
        });
        throw new WtError(error.message, waysOn(session.host, worktree, worktree.path === session.current?.path));
      }),
    { resumes: earlier?.record },
  );
}

/** Commits, squashes, rebases, lands on the target and cleans up. Never fetches or pushes. */
export async function merge(session: Session, options: MergeOptions = {}): Promise<MergeResult> {
  const plan = await planMerge(session, choose(options, session.config));
  await mentionUnlandedBase(session.repo, plan.source, plan.base, plan.target.branch);
  return options.dryRun ? (await import("./dry_run.ts")).describePlan(session, plan) : mergePlanned(session, plan);
}
