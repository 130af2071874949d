// A record's files. docs/internals/journal.md describes the format.
import type { Repo } from "../git/repository.ts";
import { checksum } from "../system/checked_file.ts";
import { WtError } from "../system/errors.ts";
import { exists, namesIn, readText, writeAtomically } from "../system/files.ts";
import { ID } from "../system/id.ts";
import { jsonParts } from "../system/json_parts.ts";
import { acquireLock, lockState } from "../system/lock.ts";
import { basename, contains, dirname, join, relative } from "../system/path.ts";
import { command, isRecord, parseJson } from "../system/text.ts";

export const JOURNAL_VERSION = 2;
/** Down to the entries of a step's lists of paths, of which there can be 100,000. */
const SPLIT_DEPTH = 5;

export interface Entry {
  /** 1 until a record of that format is first undone. */
  version: number;
  id: string;
  /** When the operation, or its redoing, ended, in milliseconds since 1970. */
  time: number;
  summary: string;
  state: "started" | "finished" | "undoing" | "redoing";
  /** When it was last undone. */
  undone?: number;
  /** Its steps make sense only together, so a run that stops halfway is rolled back. */
  atomic?: true;
  /** The number of the first step of the newest run. */
  firstStep?: number;
}

/** What a step's file holds. */
export interface Stored<Step> {
  /** Where the repository lay, and which process made the step. */
  home: string;
  pid: number;
  step: Step;
}

/** Where a step is in its record. A step `cancels` another that is never to be undone or redone. */
export interface Place {
  folder: string;
  number: number;
  relation?: "reverses" | "cancels";
  other?: number;
}

/** The newest step in the line of reversals that began with one of the operation's own. */
export interface Latest extends Place {
  original: number;
  undone: boolean;
}

/** A step's file is renamed as the step goes on, which needs no disk space. */
export const STEP_FILES = { pending: "pending.json", swapped: "swapped.json", done: "step.json" } as const;
export type Progress = keyof typeof STEP_FILES;

export function recordFolder(repo: Repo, id: string): string {
  return repo.statePath("undo", id);
}

/** Locked while a process works on the record. One that is there and free was left by a death. */
export function runningMark(repo: Repo, id: string): string {
  return repo.statePath("running", id);
}

export function isRunning(repo: Repo, id: string): boolean {
  // The second is where version 1 has its mark.
  return [runningMark(repo, id), join(recordFolder(repo, id), "running")].some((mark) => lockState(mark) === "held");
}

/** Keeps an undo, the clean-up and `--forget` from working on a record's files at once. */
export async function lockContents(record: string): Promise<Disposable | undefined> {
  return exists(record) ? await acquireLock(join(record, "contents.lock")) : undefined;
}

/** Oldest first. A folder whose operation died before it recorded anything is among them. */
export function recordIds(repo: Repo): string[] {
  return namesIn(repo.statePath("undo")).filter((name) => ID.test(name));
}

export function hasRecord(repo: Repo, id: string): boolean {
  return ID.test(id) && exists(join(recordFolder(repo, id), "entry.json"));
}

function checksumOf(value: object): number {
  return jsonParts(value, SPLIT_DEPTH).reduce((sum, part) => checksum(part, sum), checksum(""));
}

function* withChecksum(value: object): Generator<string> {
  let first = true;
  for (const part of jsonParts(value, SPLIT_DEPTH)) {
    yield first ? `{"checksum":${checksumOf(value)},${part.slice(1)}` : part;
    first = false;
  }
}

export function writeVerifiable(path: string, value: object): void {
  writeAtomically(path, withChecksum(value));
}

/** `record` is the folder of the record that the file belongs to. */
export function readVerified<T>(path: string, record: string): T {
  const parsed = parseJson(readText(path) ?? "");
  const { checksum: expected, ...value } = isRecord(parsed) ? parsed : { checksum: undefined, version: undefined };
  if (typeof value.version === "number" && value.version > JOURNAL_VERSION) {
    throw new WtError(`${path} was written by a newer wt`, "Upgrade wt to undo it.");
  }
  if (expected === checksumOf(value)) return value as T;
  throw new WtError(
    `The journal's file ${path} is damaged`,
    `Take what you need from ${record}, then drop it with ${command`wt undo --forget ${basename(record)}`}.`,
  );
}

export function readEntry(repo: Repo, id: string): Entry {
  const folder = recordFolder(repo, id);
  return { ...readVerified<Entry>(join(folder, "entry.json"), folder), id };
}

export function writeEntry(repo: Repo, entry: Entry): void {
  writeVerifiable(join(recordFolder(repo, entry.id), "entry.json"), entry);
}

export function stepName({ number, relation, other }: Omit<Place, "folder">): string {
  return relation ? `${number}-${relation}-${other}` : String(number);
}

/** In the order in which they were made, finished or not. */
export function placesIn(record: string): Place[] {
  return namesIn(record).flatMap((name): Place[] => {
    const [, number, relation, other] = /^(\d+)(?:-(reverses|cancels)-(\d+))?$/.exec(name) ?? [];
    const related = relation ? { relation: relation as Place["relation"], other: Number(other) } : {};
    return number ? [{ folder: join(record, name), number: Number(number), ...related }] : [];
  }).sort((a, b) => a.number - b.number);
}

/** `undefined` for a step that had not come to change anything. */
export function progressOf({ folder }: Pick<Place, "folder">): Progress | undefined {
  return (Object.keys(STEP_FILES) as Progress[]).findLast((progress) => exists(join(folder, STEP_FILES[progress])));
}

/** Where each of the operation's steps stands now, in their first order. */
export function latestSteps(record: string): Latest[] {
  const latest = new Map<number | undefined, Latest>();
  for (const place of placesIn(record).filter((place) => progressOf(place) === "done")) {
    const earlier = latest.get(place.other);
    latest.delete(place.other);
    if (place.relation === "cancels" || (place.relation && !earlier)) continue;
    latest.set(place.number, {
      ...place,
      original: earlier?.original ?? place.number,
      undone: earlier?.undone === false,
    });
  }
  return [...latest.values()].sort((a, b) => a.original - b.original);
}

/** Follows a project that has moved: what lay under the folder that moved lies under its new name. */
export function followingMove(then: string, now: string): (path: string) => string {
  let [from, to] = [then, now];
  if (from === to) return (path) => path;
  while (basename(from) === basename(to) && dirname(from) !== from) [from, to] = [dirname(from), dirname(to)];
  return (path) => contains(from, path) ? join(to, relative(from, path)) : path;
}
