// The one place where files in a worktree are written and deleted. Both are renames: what leaves is kept, what arrives
// was finished elsewhere, and going back needs no disk space.
import { filesUnder } from "../git/checkout.ts";
import { lookerIn } from "../git/file_versions.ts";
import { isCopied, makeParentsLike, moveTree, removeEmptyFolders, sweepTemporaries } from "../system/copy.ts";
import { remove } from "../system/disk.ts";
import { backupName, exists, lstat, namesIn, stampOf } from "../system/files.ts";
import type { Host } from "../system/host.ts";
import { ancestors, dirname } from "../system/path.ts";
import { anySpellingOf, AS_SPELLED, foldingIn } from "../system/spelling.ts";

export interface FileSwap {
  /** The folder that changes. Paths are relative to it, and to the two below. */
  root: string;
  /** Where the arriving files wait. */
  source: string;
  /** Where the leaving files go. */
  kept: string;
  leaving: string[];
  /** Each with its stamp, by which it is told from the user's work. */
  arriving: [path: string, stamp: string][];
}

/** Fails if there is a file in it. */
function removeHollowFolder(path: string): void {
  if (!lstat(path)?.isDirectory) return;
  for (const name of namesIn(path)) removeHollowFolder(`${path}/${name}`);
  remove(path);
}

function move(from: string, to: string, path: string): void {
  makeParentsLike(from, to, path);
  removeHollowFolder(`${to}/${path}`);
  moveTree(`${from}/${path}`, `${to}/${path}`);
}

/** The files that are not leaving, and lie where one is to arrive: below its name, or in place of a folder above it. */
export function filesInTheWayOf(root: string, arriving: readonly string[], leaving: ReadonlySet<string>): string[] {
  const look = lookerIn(root);
  const found = arriving.flatMap((path) => {
    if (look(path)) return filesUnder(root, path);
    return [...ancestors(path)].filter((folder) => look(folder)?.isDirectory === false);
  });
  const staying = [...new Set(found)].filter((path) => !leaving.has(path));
  const leaves = anySpellingOf(leaving, staying.length > 0 ? foldingIn(root) : AS_SPELLED);
  return staying.filter((path) => !leaves(path));
}

/** The leaving files with a folder that an arriving one spells otherwise. */
function inRespeltFolders({ root, leaving, arriving }: FileSwap): string[] {
  const fold = foldingIn(root);
  if (fold === AS_SPELLED) return [];
  const folders = new Set(arriving.flatMap(([path]) => [...ancestors(path)]));
  const isNeeded = anySpellingOf(folders, fold);
  return leaving.filter((path) => [...ancestors(path)].some((folder) => isNeeded(folder) && !folders.has(folder)));
}

/** `cwd` is a folder that stays even if it is left empty. */
export function swapFiles(swap: FileSwap, cwd: string): void {
  const { root, source, kept, leaving, arriving } = swap;
  for (const path of leaving) if (exists(`${root}/${path}`)) move(root, kept, path);
  for (const path of inRespeltFolders(swap)) removeEmptyFolders(root, path, cwd);
  for (const [path] of arriving) move(source, root, path);
  for (const path of leaving) removeEmptyFolders(root, path, cwd);
}

/** Takes back a swap that `pid` began, however far it came. A file that has been edited since stays. */
export function unswapFiles({ root, source, kept, leaving, arriving }: FileSwap, pid: number, host: Host): void {
  const [look, lookInKept, replaced] = [lookerIn(root), lookerIn(kept), new Set(leaving)];
  const paths = [...leaving, ...arriving.map(([path]) => path)];
  for (const folder of new Set(paths.map((path) => dirname(`${root}/${path}`)))) sweepTemporaries(folder, pid);
  const takesAPlace = anySpellingOf(leaving, foldingIn(root));
  const placed = arriving.filter(([path, stamp]) =>
    stampOf(look(path)) === stamp && (!takesAPlace(path) || lookInKept(path))
  );
  for (const [path] of placed) {
    // Across file systems a move is a copy, and for a moment both are there.
    if (exists(`${source}/${path}`)) remove(`${root}/${path}`);
    else move(root, source, path);
    if (!replaced.has(path)) removeEmptyFolders(root, path);
  }
  for (const path of leaving.filter((path) => lookInKept(path))) {
    const [blocker] = filesInTheWayOf(root, [path], new Set());
    if (blocker === undefined) move(kept, root, path);
    else if (blocker !== path || !isCopied(`${kept}/${path}`, `${root}/${path}`)) {
      const beside = backupName(`${root}/${blocker.length < path.length ? blocker : path}`);
      moveTree(`${kept}/${path}`, beside);
      host.report({
        kind: "warning",
        message: `${blocker} has changed since, so the earlier ${path} is now ${beside}`,
      });
    }
  }
}
