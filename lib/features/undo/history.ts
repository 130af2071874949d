import type { Session } from "../../config/session.ts";
import { BACKUPS } from "../../git/refs.ts";
import type { Repo } from "../../git/repository.ts";
import { forgetBackups } from "../../safety/backup.ts";
import { readStep } from "../../safety/journal.ts";
import { bytesIn, readReceipt } from "../../safety/receipt.ts";
import {
  type Entry,
  hasRecord,
  isRunning,
  latestSteps,
  placesIn,
  progressOf,
  readEntry,
  recordFolder,
  recordIds,
} from "../../safety/record.ts";
import type { Edit } from "../../safety/steps/edit_request.ts";
import { dropRecords, expireRecords, isExpired } from "../../safety/upkeep.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { exists, namesIn } from "../../system/files.ts";
import { timeOfId } from "../../system/id.ts";
import { join } from "../../system/path.ts";
import { shellQuote } from "../../system/text.ts";

export type Direction = "undo" | "redo";

/** One row of `wt undo --list`. */
export interface PastOperation {
  /** What to give to `wt undo`. */
  id: string;
  /** When it ended, in RFC 3339. In the list of what can be redone, when it was undone. */
  time: string;
  /** What it did, or why the entry cannot be read. */
  summary: string;
  /** Whether it ran to its end. */
  state: "finished" | "running" | "interrupted" | "damaged";
  /** The size of the files that are kept for it. */
  bytes: number;
}

type Listed = Omit<PastOperation, "bytes">;

/** A run that was interrupted can be finished even if no step is left to it. */
export function isOpenTo(direction: Direction, repo: Repo, { id, version, state, undone }: Entry): boolean {
  const has = (wanted: boolean): boolean => latestSteps(recordFolder(repo, id)).some((step) => step.undone === wanted);
  if (direction === "redo") return state === "redoing" || (has(true) && (undone !== undefined || state === "undoing"));
  return version === 1 || state === "started" || state === "undoing" || has(false);
}

function describe(repo: Repo, id: string, direction?: Direction): Listed[] {
  try {
    const entry = readEntry(repo, id);
    if (direction && !isOpenTo(direction, repo, entry)) return [];
    const state = isRunning(repo, id) ? "running" : entry.state === "finished" ? entry.state : "interrupted";
    const time = new Date(direction === "redo" && entry.undone || entry.time).toISOString();
    return [{ id, time, summary: entry.summary, state }];
  } catch (error) {
    const summary = expectedFailure(error).message;
    return direction === "redo" ? [] : [{ id, time: new Date(timeOfId(id)).toISOString(), summary, state: "damaged" }];
  }
}

function withSize(repo: Repo, operation: Listed): PastOperation {
  const record = recordFolder(repo, operation.id);
  const parts = namesIn(record).map((name) => join(record, name));
  const sizeOf = (part: string): number => exists(join(part, "git")) && readReceipt(part)?.bytes || bytesIn(part);
  return { ...operation, bytes: parts.reduce((sum, part) => sum + sizeOf(part), 0) };
}

function recordedOperations(repo: Repo, direction: Direction): Listed[] {
  return recordIds(repo).filter((id) => hasRecord(repo, id)).flatMap((id) => describe(repo, id, direction)).reverse()
    .sort((a, b) => Date.parse(b.time) - Date.parse(a.time));
}

/** It drops nothing, so a dry run or a refusal leaves the journal as it was. */
export function newestOperation(session: Session, direction: Direction): string | undefined {
  return recordedOperations(session.repo, direction).find(({ id }) => !isExpired(session, id))?.id;
}

/** What can be undone, or redone, newest first. */
export async function listOperations(session: Session, direction: Direction = "undo"): Promise<PastOperation[]> {
  const { repo, config } = session;
  // A broken config may hide a longer `undo.keep-days`. A repository that is read-only can still be listed.
  if (config.problems("error").length === 0) await expireRecords(session).catch(expectedFailure);
  return recordedOperations(repo, direction).map((operation) => withSize(repo, operation));
}

export function unknownOperation(id: string, direction: Direction = "undo"): WtError {
  return new WtError(
    `There is no operation ${shellQuote(id)} to ${direction}`,
    `\`wt undo --list${direction === "redo" ? " --redo" : ""}\` shows those that are recorded.`,
  );
}

function backupsMadeBy(session: Session, id: string): Set<string> {
  const places = placesIn(recordFolder(session.repo, id)).filter((place) => !place.relation && progressOf(place));
  return new Set(places.flatMap((place) => {
    try {
      const { refs = [] } = readStep<Partial<Edit>>(session, place).step;
      return refs.flatMap(({ ref, to }) => ref.startsWith(BACKUPS) && to || []);
    } catch (error) {
      // A damaged record can be forgotten too.
      expectedFailure(error);
      return [];
    }
  }));
}

/** Drops one record or, without an id, all that are not running, with the backups of squashes. Returns what is gone. */
export async function forgetOperations(
  session: Session,
  { id, dryRun }: { id?: string; dryRun?: boolean } = {},
): Promise<PastOperation[]> {
  const { repo } = session;
  if (id !== undefined && !hasRecord(repo, id)) throw unknownOperation(id);
  const ids = (id === undefined ? recordIds(repo) : [id]).filter((each) => !isRunning(repo, each));
  const operations = ids.filter((each) => hasRecord(repo, each)).flatMap((each) => describe(repo, each))
    .map((operation) => withSize(repo, operation));
  if (dryRun) return operations;
  await forgetBackups(
    repo.git,
    id === undefined ? undefined : new Set(ids.flatMap((each) => [...backupsMadeBy(session, each)])),
  );
  await dropRecords(repo, ids);
  return operations;
}
