import { collidingPaths } from "./checkout.ts";
import { DIFF_TREE, parseRawDiff } from "./diff.ts";
import type { Git } from "./git.ts";

/** What changed between two trees. A rename is a deletion and an addition. */
export interface Footprint {
  files: string[];
  added: string[];
  /** Git may take these for renamed, and move another branch's new files after them. */
  removedFolders: string[];
}

const FOLDER_MODE = "040000";

export async function readFootprint(git: Git, from: string, to: string): Promise<Footprint> {
  const changes = parseRawDiff(await git.fields([...DIFF_TREE, "--raw", "-t", "--no-renames", "-z", from, to]));
  const { files = [], folders = [] } = Object.groupBy(
    changes,
    ({ from, to }) => (from ?? to)?.mode === FOLDER_MODE ? "folders" : "files",
  );
  return {
    files: files.map(({ path }) => path),
    added: files.filter(({ from }) => !from).map(({ path }) => path),
    removedFolders: folders.filter(({ to }) => !to).map(({ path }) => path),
  };
}

export function joinFootprints(one: Footprint, other: Footprint): Footprint {
  const both = (key: keyof Footprint): string[] => [...new Set([...one[key], ...other[key]])];
  return { files: both("files"), added: both("added"), removedFolders: both("removedFolders") };
}

function exposedPaths({ files, added }: Footprint, other: Footprint): string[] {
  const stranded = other.removedFolders.length > 0 ? collidingPaths(added, other.removedFolders) : [];
  return [...collidingPaths(files, other.files), ...stranded];
}

/** The paths at which a merge of two changes could stop. Without any, it has nothing to decide. */
export function meetingPaths(one: Footprint, other: Footprint): string[] {
  return [...new Set([...exposedPaths(one, other), ...exposedPaths(other, one)])];
}
