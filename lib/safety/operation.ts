import type { Session } from "../config/session.ts";
import { discardTree } from "../system/copy.ts";
import { expectedFailure, WtError } from "../system/errors.ts";
import { TransientLock } from "../system/lock.ts";
import { Journal } from "./journal.ts";
import { hasRecord, latestSteps, readEntry, runningMark } from "./record.ts";
import { emptyTrashInBackground } from "./trash.ts";
import { expireRecords } from "./upkeep.ts";

export interface Manner {
  /** A failure or a death takes back the steps before it too. */
  atomic?: boolean;
  /** Files are deleted before the operation returns. */
  foreground?: boolean;
  /** The record of an operation that stopped, to which the steps are added if it is still there. */
  resumes?: string;
}

/** Takes back the steps made from `first` on. */
export async function rollBackFrom(journal: Journal, first: number): Promise<void> {
  if (journal.isSettled && journal.nextStep > first) await (await import("./reversal.ts")).rollBack(journal, first);
}

/** Lets go of a record, and has the trash that its steps filled emptied. */
export async function closeJournal(journal: Journal): Promise<void> {
  const { session: { repo }, bins, foreground } = journal;
  journal.close();
  if (bins.length > 0 && foreground) await (await import("./clean_up.ts")).emptyTrash(repo, bins);
  else if (bins.length > 0) emptyTrashInBackground(repo, bins);
}

/** An operation that changed nothing leaves no record. Returns whether there is something to undo. */
async function finish(journal: Journal): Promise<boolean> {
  try {
    if (!journal.isOpen || !journal.isSettled) return false;
    const steps = journal.lasting ? latestSteps(journal.folder).length : 0;
    if (steps > 0) journal.save({ state: "finished", time: Date.now() });
    else discardTree(journal.folder);
    return steps > journal.passiveSteps;
  } finally {
    await closeJournal(journal);
  }
}

function reopen(session: Session, id: string): Journal | undefined {
  const { repo } = session;
  if (!hasRecord(repo, id)) return undefined;
  const journal = new Journal(session, readEntry(repo, id));
  const lock = TransientLock.take(runningMark(repo, id));
  if (!lock) throw new WtError(`Another wt is working on "${journal.entry.summary}"`, "Wait for it, then try again.");
  journal.resume(lock);
  journal.save({ state: "started" });
  return journal;
}

/** Runs an operation that `wt undo` can reverse as a whole. `summary` names it, as in "merge topic into main". */
export async function journaled<T>(
  session: Session,
  summary: string,
  work: (journal: Journal) => Promise<T>,
  { atomic = false, foreground = false, resumes }: Manner = {},
): Promise<T> {
  const { host } = session;
  const journal = (resumes && reopen(session, resumes)) || Journal.begin(session, summary, atomic);
  journal.foreground = foreground;
  const warn = (error: unknown): void =>
    host.report({ kind: "warning", message: `Cannot update the undo journal: ${expectedFailure(error).message}` });
  let result: T;
  let message = "This did not finish. `wt undo` takes back what was done";
  try {
    result = await work(journal).catch(async (error) => {
      if (!atomic || latestSteps(journal.folder).length === 0) throw error;
      await rollBackFrom(journal, 1);
      if (latestSteps(journal.folder).length === 0) {
        host.report({ kind: "info", message: "Reversed what had been done so far" });
      }
      throw error;
    });
    message = "`wt undo` takes this back";
  } finally {
    if (await finish(journal).catch(warn)) host.report({ kind: "info", message });
  }
  if (journal.lasting) await expireRecords(session).catch(warn);
  return result;
}
