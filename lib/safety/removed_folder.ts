// A removed worktree's folder goes out of use in one rename, to the folder of its step or of its bin in the trash.
import { crossesFileSystems, discardTree, moveTree } from "../system/copy.ts";
import { rename } from "../system/disk.ts";
import { exists, readText, removeTree, uniqueSuffix } from "../system/files.ts";
import { basename, dirname, join } from "../system/path.ts";

/** A file that says where on another file system the folder waits. */
const POINTER = "elsewhere";
const HIDDEN = /^\.wt-trash-[0-9a-f]{8}$/;

function hiddenFolder(holder: string): string | undefined {
  const path = readText(join(holder, POINTER));
  return path !== undefined && HIDDEN.test(basename(path)) ? path : undefined;
}

export function removedFiles(holder: string): string {
  const hidden = hiddenFolder(holder);
  return hidden && exists(hidden) && !exists(join(holder, "files")) ? hidden : join(holder, "files");
}

export function removedGitDir(holder: string): string {
  return join(holder, "git");
}

export function takeOutOfUse(holder: string, path: string | undefined, gitDir: string): void {
  try {
    if (path !== undefined) rename(path, join(holder, "files"));
  } catch (error) {
    if (!crossesFileSystems(error) || path === undefined) throw error;
    const hidden = join(dirname(path), `.wt-trash-${uniqueSuffix()}`);
    Deno.writeTextFileSync(join(holder, POINTER), hidden);
    rename(path, hidden);
  }
  try {
    rename(gitDir, removedGitDir(holder));
  } catch (error) {
    if (path !== undefined) rename(removedFiles(holder), path);
    throw error;
  }
}

/** Brings the folder over from its own file system, once it is small. */
export function fetchRemovedFiles(holder: string): void {
  if (removedFiles(holder) !== join(holder, "files")) moveTree(removedFiles(holder), join(holder, "files"));
  discardHiddenFolder(holder);
}

export function discardHiddenFolder(holder: string): void {
  const hidden = hiddenFolder(holder);
  if (hidden) discardTree(hidden);
  removeTree(join(holder, POINTER));
}
