// Settles what a process that died, or a step that could not be taken back, left halfway.
import type { Session } from "../config/session.ts";
import { discardTree } from "../system/copy.ts";
import { TransientLock } from "../system/lock.ts";
import { command } from "../system/text.ts";
import { Journal, readStep } from "./journal.ts";
import { closeJournal } from "./operation.ts";
import { hasRecord, lockContents, placesIn, progressOf, readEntry, recordFolder, runningMark } from "./record.ts";
import { rollBack } from "./reversal.ts";
import { kindOf, NOTHING, type Step } from "./steps/kinds.ts";

function tell({ session: { host }, entry: { id, summary, state, atomic } }: Journal): void {
  const run = { started: "", finished: "", undoing: "undo of ", redoing: "redo of " }[state];
  const hints = {
    started: atomic
      ? "What it had changed has been put back."
      : `${command`wt undo ${id}`} puts back what it had changed.`,
    undoing: `${command`wt undo ${id}`} finishes it.`,
    redoing: `${command`wt undo --redo ${id}`} finishes it.`,
  };
  if (state === "finished") return;
  host.report({ kind: "warning", message: `An earlier command was interrupted: ${run}${summary}`, hint: hints[state] });
}

async function settleRecord(journal: Journal): Promise<void> {
  const { session, folder, entry } = journal;
  using _contents = await lockContents(folder);
  await session.repo.refresh();
  for (const place of placesIn(folder)) {
    const progress = progressOf(place);
    const kind = progress === "done" || !progress ? NOTHING : kindOf(readStep<Step>(session, place));
    await journal.settle(kind, place);
  }
  discardTree(journal.workshop());
  if (entry.atomic && entry.state !== "finished") await rollBack(journal, entry.firstStep ?? 1);
  await Promise.all([session.repo.refresh(), session.repo.refreshConfig()]);
}

/** Does nothing if a living process has the record. Returns the summary of one that had been interrupted. */
export async function mend(session: Session, id: string): Promise<string | undefined> {
  const { repo } = session;
  const lock = TransientLock.take(runningMark(repo, id));
  if (!lock) return undefined;
  let journal: Journal;
  try {
    if (!hasRecord(repo, id)) {
      discardTree(recordFolder(repo, id));
      return void lock.release();
    }
    journal = new Journal(session, readEntry(repo, id));
  } catch (error) {
    // It is damaged, which is said once.
    lock.release();
    throw error;
  }
  journal.resume(lock);
  try {
    await settleRecord(journal);
  } catch (error) {
    throw journal.giveUp(error);
  } finally {
    await closeJournal(journal);
  }
  tell(journal);
  return journal.entry.state === "finished" ? undefined : journal.entry.summary;
}
