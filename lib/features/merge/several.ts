import { type Session, sessionFor } from "../../config/session.ts";
import { HookFailed, type Hooks } from "../../hooks/hooks.ts";
import { mentionUnlandedBase } from "../../git/stacks/stack.ts";
import { findTarget } from "../../landing/target.ts";
import { type Journal, Unsettled } from "../../safety/journal.ts";
import { journaled, rollBackFrom } from "../../safety/operation.ts";
import { expectedFailure, UsageError, WtError } from "../../system/errors.ts";
import { plural, someOf } from "../../system/text.ts";
import { RebaseConflict } from "../step/rebase/onto.ts";
import { approveHooks, carryOut, type Landing, type MergeResult } from "./carry_out.ts";
import { type Entrant, lineUp } from "./lineup.ts";
import { choose, type MergeChoices, type MergeOptions } from "./options.ts";
import { type MergePlan, planMerge } from "./plan.ts";
import { noteStop } from "./stopped.ts";

/** How to merge several branches. */
export interface MergeSeveralOptions extends Omit<MergeOptions, "branch" | "message"> {
  /** Default: every worktree that has work and no working agent. */
  branches?: readonly string[];
}

/** A branch that did not land, and is as it was. */
export interface SkippedMerge {
  /** The branch. */
  branch: string;
  /** `base`: it builds on one that did not land. `refused`: a check stopped it. */
  cause: "conflict" | "hook" | "base" | "agent" | "refused";
  /** The same, for people. */
  reason: string;
  /** What to do about it. */
  hint: string | null;
  /** The files that conflict. */
  files: string[];
}

/** What a merge of several did, as `wt merge --all --format=json` prints it. */
export interface MergeSeveralResult {
  /** The branch that they were to land on. */
  target: string;
  /** The plan: the branches that were to be tried, in order. */
  order: string[];
  /** Empty after a dry run. */
  landed: MergeResult[];
  /** Those that were tried in vain. */
  skipped: SkippedMerge[];
  /** Those that were not tried, because an agent is working there or in their base. */
  busy: SkippedMerge[];
}

function skip(branch: string, cause: SkippedMerge["cause"], error: WtError): SkippedMerge {
  const files = error instanceof RebaseConflict ? error.files : [];
  return { branch, cause, reason: error.message, hint: error.hint ?? null, files };
}

/** Landing it would bring its base's commits along. */
function heldBack({ branch, bases }: Entrant, left: readonly SkippedMerge[]): SkippedMerge | undefined {
  const base = bases.find((name) => left.some((other) => other.branch === name));
  return base === undefined
    ? undefined
    : skip(branch, "base", new WtError(`It builds on ${base}, which did not land`, "Land that first."));
}

async function agree(
  { host }: Session,
  entrants: readonly Entrant[],
  target: string,
  options: MergeSeveralOptions,
): Promise<void> {
  const lines = entrants.map(({ branch, rivals }, index) =>
    `\n  ${index + 1}. ${branch}${rivals.length > 0 ? ` (expect a conflict with ${someOf(rivals)})` : ""}`
  );
  host.report({
    kind: options.dryRun ? "plan" : "info",
    message: `To land on ${target}, in this order:${lines.join("")}`,
  });
  if (options.dryRun || !host.confirm) return;
  const answer = await host.confirm(`Merge ${plural(entrants.length, "branch", "branches")}?`);
  if (answer === false) throw new WtError("Nothing was changed");
  if (answer === undefined && !options.branches) {
    throw new WtError("There is no terminal to ask on", "Add --yes to land them.");
  }
}

/** The hooks are approved for all before the first lands, so that no question interrupts the run. */
async function prepare(session: Session, choices: MergeChoices): Promise<[Session, Hooks] | WtError> {
  const plan = await planMerge(session, choices).catch(expectedFailure);
  if (plan instanceof WtError) return plan;
  const own = await sessionFor(session, plan.source.worktree).catch(expectedFailure);
  return own instanceof WtError ? own : [own, await approveHooks(own, plan)];
}

async function landOrPutBack(
  session: Session,
  choices: MergeChoices & { branch: string },
  hooks: Hooks,
  journal: Journal,
): Promise<MergeResult | SkippedMerge> {
  const { repo, host } = session;
  const { branch } = choices;
  const [first, done]: [number, Landing["done"]] = [journal.nextStep, {}];
  let plan: MergePlan | undefined;
  try {
    await Promise.all([repo.refresh(), repo.refreshConfig()]);
    plan = await planMerge(session, choices);
    await mentionUnlandedBase(repo, plan.source, plan.base, plan.target.branch);
    return await carryOut(session, plan, { hooks, journal, pauses: false, done });
  } catch (thrown) {
    if (!done.landed) await rollBackFrom(journal, first);
    const error = expectedFailure(thrown);
    if (error instanceof Unsettled) throw error;
    host.report({
      kind: "warning",
      message: done.landed ? error.message : `Skipped ${branch}`,
      hint: done.landed ? error.hint : undefined,
    });
    if (plan && done.landed) {
      const { committed = false, squashed = false } = done;
      return { branch, target: plan.target.branch, committed, squashed, rebased: plan.behind, removed: false };
    }
    if (plan) noteStop(repo, plan);
    return skip(
      branch,
      error instanceof RebaseConflict ? "conflict" : error instanceof HookFailed ? "hook" : "refused",
      error,
    );
  }
}

/** Lands branches in the suggested order, as one operation. One that conflicts or fails is put back, and the rest go on. */
export async function mergeSeveral(session: Session, options: MergeSeveralOptions = {}): Promise<MergeSeveralResult> {
  const { config, host } = session;
  config.assertValid();
  if ("message" in options && options.message !== undefined) {
    throw new UsageError("One message cannot serve several branches", "Leave out -m, or merge them one at a time.");
  }
  const target = await findTarget(session, options.target);
  const choicesFor = (branch: string): MergeChoices & { branch: string } => ({
    ...choose({ ...options, branch, target: target.branch }, config),
    branch,
  });
  const [entrants, busy]: [Entrant[], SkippedMerge[]] = [[], []];
  for (const entrant of await lineUp(session, target, options.branches)) {
    const waits = entrant.busy ? skip(entrant.branch, "agent", entrant.busy) : heldBack(entrant, busy);
    if (waits) busy.push(waits);
    else entrants.push(entrant);
  }
  const order = entrants.map(({ branch }) => branch);
  const result: MergeSeveralResult = { target: target.branch, order, landed: [], skipped: [], busy };
  if (entrants.length > 0) await agree(session, entrants, target.branch, options);
  if (entrants.length === 0 || options.dryRun) return result;

  const prepared: [Entrant, [Session, Hooks] | WtError][] = [];
  for (const entrant of entrants) prepared.push([entrant, await prepare(session, choicesFor(entrant.branch))]);
  await journaled(session, `merge ${someOf(order)} into ${target.branch}`, async (journal) => {
    for (const [entrant, ready] of prepared) {
      const { branch } = entrant;
      host.signal?.throwIfAborted();
      const outcome = heldBack(entrant, result.skipped) ??
        (ready instanceof WtError
          ? skip(branch, "refused", ready)
          : await landOrPutBack(ready[0], choicesFor(branch), ready[1], journal));
      if ("cause" in outcome) result.skipped.push(outcome);
      else result.landed.push(outcome);
    }
  });
  return result;
}
