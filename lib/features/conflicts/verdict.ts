import { collidingPaths } from "../../git/checkout.ts";
import type { Footprint, Footprints } from "../../git/footprints.ts";
import type { ScratchStore } from "../../git/scratch.ts";
import { compareText } from "../../system/text.ts";
import type { ConflictPair } from "./report.ts";

/** `apart`: the changes do not meet. `unrelated`: the histories do not, so git would refuse to merge them. */
export type Verdict = "apart" | "unrelated" | Pick<ConflictPair, "status" | "files">;

/** Two commits and their merge bases. */
export interface Trial {
  ours: string;
  theirs: string;
  bases: string[];
}

/** The commits whose footprints `judge` needs. */
export function commitsOf({ ours, theirs, bases }: Trial): string[] {
  return bases.length > 0 ? [...bases, ours, theirs] : [];
}

/** The paths of one side at which a merge with the other could stop. */
function exposedPaths({ files, added }: Footprint, other: Footprint): string[] {
  const stranded = other.removedFolders.length > 0 ? collidingPaths(added, other.removedFolders) : [];
  return [...files.intersection(other.files), ...files.intersection(other.folders), ...stranded];
}

/** Git moves a file that is in a folder's way to `<path>~<commit>`. */
function originalPath(path: string, { ours, theirs }: Trial): string {
  return path.replace(new RegExp(`~(${ours}|${theirs})(_\\d+)?$`), "");
}

function sorted(paths: Iterable<string>): string[] {
  return [...new Set(paths)].sort(compareText);
}

/** Runs a trial merge, unless the changed paths show that it has nothing to decide. */
export async function judge(scratch: ScratchStore, trial: Trial, footprints: Footprints): Promise<Verdict> {
  const { ours, theirs, bases } = trial;
  if (bases.length === 0) return "unrelated";
  if (bases.includes(ours) || bases.includes(theirs)) return "apart";
  const changes = bases.map((base) => [footprints(base, ours), footprints(base, theirs)] as const);
  const meeting = changes.flatMap(([one, other]) => [...exposedPaths(one, other), ...exposedPaths(other, one)]);
  // Several bases are merged into one first, and the changes since that one are not known.
  if (meeting.length === 0 && bases.length === 1) return "apart";
  const { clean, conflicts } = await scratch.trialMerge(ours, theirs);
  if (!clean) {
    // A folder that was split in two conflicts without any file doing so.
    const files = conflicts.length > 0 ? conflicts.map((path) => originalPath(path, trial)) : meeting;
    return { status: "conflict", files: sorted(files) };
  }
  const shared = changes.flat().map(({ files }) => files).reduce((common, files) => common.intersection(files));
  return shared.size > 0 ? { status: "overlap", files: sorted(shared) } : "apart";
}
