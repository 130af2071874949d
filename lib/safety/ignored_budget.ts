// Which of a removed worktree's ignored files are kept. Only what the removal has named is ever given up.
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { discardTree, removeEmptyFolders } from "../system/copy.ts";
import { ifPermitted, lstat, namesIn } from "../system/files.ts";

interface Sized {
  path: string;
  bytes: number;
}

/** An ignored file or folder, as far as it was looked at. */
interface Measured extends Sized {
  files: Sized[];
  /** Nothing in it is left uncounted. */
  complete: boolean;
  /** It holds a repository or a folder that cannot be read, and those are kept whatever their size. */
  mixed: boolean;
}

export interface Forecast {
  /** The files and folders that may not be kept, or not whole. */
  atRisk: string[];
  /** The single files among and in them that are larger than the whole budget. */
  tooLarge: string[];
  /** The size of the others. */
  safeBytes: number;
}

const BLOCK_BYTES = 4096;

function sizeOf(items: readonly Sized[]): number {
  return items.reduce((sum, { bytes }) => sum + bytes, 0);
}

/** Looks at the paths and at `allowance` names below them, the shallowest first. */
function measure(root: string, paths: readonly string[], allowance: number): Measured[] {
  const all = paths.map((path): Measured => ({ path, bytes: 0, files: [], complete: true, mixed: false }));
  const folders: [Measured, string][] = [];
  const visit = (owner: Measured, path: string): void => {
    const info = ifPermitted(() => lstat(`${root}/${path}`));
    if (info?.isDirectory) folders.push([owner, path]);
    else if (info) owner.files.push({ path, bytes: Math.max(info.size, BLOCK_BYTES) });
    else owner.mixed = true;
  };
  for (const owner of all) visit(owner, owner.path);
  for (const [owner, folder] of folders) {
    const names = allowance > 0 ? ifPermitted(() => namesIn(`${root}/${folder}`)) : [];
    if (!names || names.includes(".git")) owner.mixed = true;
    else {
      // No single folder may use up the allowance.
      const seen = names.slice(0, Math.max(allowance / 2, 0));
      owner.complete &&= allowance > 0 && seen.length === names.length;
      allowance -= seen.length + 1;
      for (const name of seen) visit(owner, `${folder}/${name}`);
    }
  }
  return all.map((each) => ({ ...each, bytes: sizeOf(each.files) }));
}

/** Splits off the smallest items that fit. */
function smallestFirst<T extends Sized>(items: T[], budget: number): [fitting: T[], rest: T[]] {
  const sorted = items.toSorted((a, b) => a.bytes - b.bytes);
  const count = sorted.findIndex(({ bytes }) => (budget -= bytes) < 0);
  return count < 0 ? [sorted, []] : [sorted.slice(0, count), sorted.slice(count)];
}

export function forecast(root: string, ignored: readonly string[], budget: number, allowance: number): Forecast {
  const measured = measure(root, ignored, allowance);
  const [safe, rest] = smallestFirst(measured.filter(({ complete }) => complete), budget);
  const atRisk = [...rest, ...measured.filter(({ complete }) => !complete)];
  return {
    atRisk: atRisk.map(({ path }) => path),
    tooLarge: atRisk.flatMap(({ files }) => files).filter(({ bytes }) => bytes > budget).map(({ path }) => path),
    safeBytes: sizeOf(safe),
  };
}

/** Whole files and folders come first, so that fragments of a `node_modules` do not crowd out a database. */
export function cutDown(
  root: string,
  paths: readonly string[],
  budget: number,
): { bytes: number; lost: string[]; drop(): void } {
  const [whole, rest] = smallestFirst(measure(root, paths, Infinity), budget);
  const parts = new Set(smallestFirst(rest.flatMap(({ files }) => files), budget - sizeOf(whole))[0]);
  const doomed = rest.map((each) => ({ ...each, missing: each.files.filter((file) => !parts.has(file)) }));
  return {
    bytes: sizeOf([...whole, ...parts]),
    lost: doomed.flatMap(({ path, missing }) =>
      missing.length <= 3 ? missing.map((file) => file.path) : `${missing.length} files in ${path}/`
    ),
    drop(): void {
      for (const each of doomed) {
        const goesWhole = !each.mixed && each.missing.length === each.files.length;
        for (const { path } of goesWhole ? [each] : each.missing) {
          ignoringSystemErrors(() => discardTree(`${root}/${path}`));
          if (!goesWhole) removeEmptyFolders(root, path);
        }
      }
    },
  };
}
