// Reverses a record's steps. Undo, redo and rollback are all this: each reversal is a step, and can be reversed in turn.
import { expectedFailure } from "../system/errors.ts";
import { type Journal, type Made, Obstacle, readStep } from "./journal.ts";
import { type Latest, latestSteps, placesIn, progressOf } from "./record.ts";
import { kindOf, NOTHING, type Step } from "./steps/kinds.ts";

export interface Reversible {
  place: Latest;
  made: Made<Step>;
}

export interface Outcome {
  /** What the record could not give back. */
  lost: string[];
  /** Why steps were left as they are. */
  spared: Obstacle[];
  reversed: number;
}

/** The steps that an undo or a redo reverses, in its order. */
export function stepsTo(direction: "undo" | "redo", { session, folder }: Journal): Reversible[] {
  const places = latestSteps(folder).filter(({ undone }) => undone === (direction === "redo"));
  return (direction === "undo" ? places.reverse() : places).map((place) => ({ place, made: readStep(session, place) }));
}

/** Throws the first obstacle that can be seen before anything changes. */
export async function checkReversal(journal: Journal, steps: readonly Reversible[]): Promise<void> {
  const changing = new Set<string>();
  for (const { made } of steps) {
    await kindOf(made).check(journal, made, changing);
    for (const subject of kindOf(made).subjects(made)) changing.add(subject);
  }
}

async function relatedTo<T>(
  journal: Journal,
  { number }: Latest,
  relation: Latest["relation"],
  work: () => Promise<T>,
): Promise<T> {
  const first = journal.nextStep;
  journal.relation = { relation, other: number };
  try {
    const result = await work();
    const madeOne = placesIn(journal.folder).some((place) => place.number >= first && progressOf(place) === "done");
    if (!madeOne) await journal.step<Step>(NOTHING, (slot) => slot.announce({ kind: "nothing" }));
    return result;
  } finally {
    journal.relation = {};
  }
}

/** Leaves a step out of every undo and redo. */
export function cancel(journal: Journal, place: Latest): Promise<void> {
  return relatedTo(journal, place, "cancels", () => Promise.resolve());
}

async function reverse(journal: Journal, { place, made }: Reversible, relation: Latest["relation"]): Promise<string[]> {
  await journal.session.repo.refresh();
  return await relatedTo(journal, place, relation, () => kindOf(made).reverse(journal, made)) ?? [];
}

/** Takes back the steps made from `first` on. Whatever someone else has built on stays, with a warning. */
export async function rollBack(journal: Journal, first: number): Promise<void> {
  const { session, folder } = journal;
  for (const place of latestSteps(folder).filter(({ number }) => number >= first).sort((a, b) => b.number - a.number)) {
    const relation = place.number === place.original ? "cancels" : "reverses";
    const made = readStep<Step>(session, place);
    if (made.step.kind === "safekeeping") continue;
    await reverse(journal, { place, made }, relation).catch((error) => {
      if (!(error instanceof Obstacle)) throw journal.giveUp(error);
      session.host.report({
        kind: "warning",
        message: `Not everything was put back: ${error.message}`,
        hint: error.hint,
      });
    });
  }
}

/** A new worktree that has been worked in stays for good, and so does the branch that was made for it. */
function keepsNothing({ step }: Made<Step>): boolean {
  return step.kind === "addition" || (step.kind === "edit" && "worktrees" in step && String(step.worktrees) === "");
}

/**
 * An obstacle refuses the whole run, which is rolled back. But with `journal.partial`, or if the obstacle came back with
 * a removed worktree, only that step is spared, and those that it builds on.
 */
export async function reverseAll(journal: Journal, steps: readonly Reversible[]): Promise<Outcome> {
  const first = journal.nextStep;
  const outcome: Outcome = { lost: [], spared: [], reversed: 0 };
  const [restored, blocked, kept] = [new Set<string>(), new Set<string>(), new Set<string>()];
  journal.objects.release();
  for (const step of steps) {
    const { place, made } = step;
    const subjects = kindOf(made).subjects(made);
    const shares = (others: Set<string>): boolean => subjects.some((subject) => others.has(subject));
    const addTo = (others: Set<string>): void => subjects.forEach((subject) => others.add(subject));
    try {
      if (!shares(blocked)) {
        outcome.lost.push(...await reverse(journal, step, "reverses"));
        outcome.reversed++;
        if (made.step.kind === "removal") addTo(restored);
        continue;
      }
    } catch (error) {
      const isNew = made.step.kind === "addition" && outcome.reversed > 0;
      const spares = (journal.partial && !journal.entry.atomic) || shares(restored) || isNew;
      if (!(error instanceof Obstacle && spares)) {
        if (journal.isSettled && (error instanceof Obstacle || journal.entry.atomic)) await rollBack(journal, first);
        throw error;
      }
      outcome.spared.push(error);
      if (isNew) addTo(kept);
    }
    addTo(blocked);
    if (shares(kept) && keepsNothing(made)) await cancel(journal, place);
  }
  await journal.session.repo.refresh().catch(expectedFailure);
  return outcome;
}
