// What each subject's last review was of, kept for the next one to compare with.
import { makeFolder, namesIn, readText, removeTree, writeAtomically } from "../../system/files.ts";
import { ID, timeOfId } from "../../system/id.ts";
import { join } from "../../system/path.ts";
import { isRecord, parseJson } from "../../system/text.ts";
import { reviewIds } from "./archive.ts";
import type { Viewed } from "./model.ts";

const ROUND_VERSION = 1;
const KEPT_MS = 90 * 24 * 3600_000;

export interface Reviewed {
  /** A plan's text. */
  source?: string;
  /** Two trees with only the changed files, as they were before the change and after. The folder has their objects. */
  before?: string;
  after?: string;
}

export interface Round extends Reviewed {
  folder: string;
  key: string;
  viewed: Viewed;
}

/** One that is missing, damaged or newer only costs the comparison. */
export function readRound(reviews: string, id: string): Round | undefined {
  if (!ID.test(id)) return undefined;
  const folder = join(reviews, "rounds", id);
  const stored = parseJson(readText(join(folder, "round.json")) ?? "");
  if (!isRecord(stored) || stored.version !== ROUND_VERSION) return undefined;
  const text = (value: unknown): string | undefined => typeof value === "string" ? value : undefined;
  const [key = "", source, before, after] = [stored.key, stored.source, stored.before, stored.after].map(text);
  return { folder, key, source, before, after, viewed: viewedIn(stored.viewed) };
}

export function viewedIn(stored: unknown): Viewed {
  return Array.isArray(stored) ? stored.filter(Array.isArray) as Viewed : [];
}

/** Files a round under its review's id, in place of the one before. Those of deleted and old reviews go too. */
export function keepRound(reviews: string, id: string, { folder, ...round }: Round, replaced?: Round): void {
  const rounds = join(reviews, "rounds");
  writeAtomically(join(folder, "round.json"), JSON.stringify({ version: ROUND_VERSION, ...round }));
  makeFolder(rounds);
  Deno.renameSync(folder, join(rounds, id));
  if (replaced) removeTree(replaced.folder);
  const kept = new Set(reviewIds(reviews).filter((each) => Date.now() - timeOfId(each) < KEPT_MS));
  for (const name of namesIn(rounds)) if (ID.test(name) && !kept.has(name)) removeTree(join(rounds, name));
}
