import * as disk from "./disk.ts";
import { isSystemError, WtError } from "./errors.ts";
import { exists, ifPermitted, lstat, makeFolder, namesIn, removeTree, uniqueSuffix } from "./files.ts";
import { ancestors, dirname, join } from "./path.ts";

const CHUNK_BYTES = 1 << 20;

/** A free name in the same folder, from which a rename is atomic. */
export function temporaryBeside(path: string): string {
  return join(dirname(path), temporaryPrefix(Deno.pid) + uniqueSuffix());
}

/** How the names begin that a process gives its unfinished copies. */
function temporaryPrefix(pid: number): string {
  return `.wt-copy-${pid}-`;
}

/** Gives a path the mode and times of the original. */
export function copyAttributes(original: Deno.FileInfo, path: string): void {
  if (original.mtime) disk.setTimes(path, original.mtime, original.atime ?? undefined);
  if (original.mode !== null) disk.chmod(path, original.mode & 0o7777);
}

/** Copies a file or symlink to a free name. */
export function copyFile(from: string, to: string): void {
  const info = disk.lstat(from);
  if (info.isSymlink) return disk.symlink(disk.readLink(from), to);
  disk.copyContent(from, to);
  copyAttributes(info, to);
}

/** Like `removeTree`, read-only folders included. */
export function discardTree(path: string): void {
  try {
    removeTree(path);
  } catch {
    makeFoldersWritable(path);
    removeTree(path);
  }
}

function makeFoldersWritable(path: string): void {
  if (!lstat(path)?.isDirectory) return;
  disk.chmod(path, 0o700);
  for (const name of namesIn(path)) makeFoldersWritable(`${path}/${name}`);
}

function sameContent(first: string, second: string, size: number): boolean {
  using original = disk.open(first);
  using copy = disk.open(second);
  const expected = new Uint8Array(Math.min(size + 1, CHUNK_BYTES));
  const actual = new Uint8Array(expected.length);
  for (;;) {
    const count = original.readSync(expected);
    if (copy.readSync(actual) !== count) return false;
    if (count === null) return true;
    for (let index = 0; index < count; index++) if (expected[index] !== actual[index]) return false;
  }
}

function copyTree(from: string, to: string): void {
  const info = disk.lstat(from);
  if (info.isFile || info.isSymlink) return copyFile(from, to);
  if (!info.isDirectory) return;
  disk.mkdir(to, 0o700);
  for (const name of namesIn(from)) copyTree(`${from}/${name}`, `${to}/${name}`);
  copyAttributes(info, to);
}

/** Whether `to` has all that `from` holds. */
export function isCopied(from: string, to: string): boolean {
  const [original, copy] = [disk.lstat(from), lstat(to)];
  if (original.isSymlink) return copy?.isSymlink === true && disk.readLink(from) === disk.readLink(to);
  if (original.isFile) return copy?.isFile === true && sameContent(from, to, original.size);
  if (!original.isDirectory) return true;
  return copy?.isDirectory === true && namesIn(from).every((name) => isCopied(`${from}/${name}`, `${to}/${name}`));
}

export function crossesFileSystems(error: unknown): boolean {
  return isSystemError(error) && error.code === "EXDEV";
}

function assertFree(path: string): void {
  if (exists(path)) throw new WtError(`${path} already exists`, "Move it away, then try again.");
}

/**
 * Moves a file or folder to a free name. Across file systems the source goes only once its copy is verified, and
 * sockets and FIFOs, which hold no data, are dropped.
 */
export function moveTree(from: string, to: string): void {
  assertFree(to);
  makeFolder(dirname(to));
  try {
    return disk.rename(from, to);
  } catch (error) {
    if (!crossesFileSystems(error)) throw error;
  }
  const [temporary, retired] = [temporaryBeside(to), temporaryBeside(from)];
  try {
    copyTree(from, temporary);
    if (!exists(temporary) || !isCopied(from, temporary)) {
      throw new WtError(`The copy of ${from} differs from it`, "Stop whatever is writing there, then try again.");
    }
    assertFree(to);
    disk.rename(temporary, to);
  } finally {
    discardTree(temporary);
  }
  // The source leaves its name in one step, so it is never seen half deleted.
  try {
    disk.rename(from, retired);
  } catch (error) {
    discardTree(to);
    throw error;
  }
  discardTree(retired);
}

/** Makes the folders that lead to `path` below `to`, as private as they are below `from`. */
export function makeParentsLike(from: string, to: string, path: string): void {
  if (exists(dirname(join(to, path)))) return;
  makeFolder(path === "" ? dirname(to) : to);
  for (const folder of [...ancestors(path)].reverse().filter((folder) => !exists(`${to}/${folder}`))) {
    const mode = lstat(`${from}/${folder}`)?.mode;
    disk.mkdir(`${to}/${folder}`);
    if (mode) disk.chmod(`${to}/${folder}`, mode & 0o7777 | 0o700);
  }
}

/** Removes `path` and the folders above it for as long as they are empty, as git does. `spared` stays. */
export function removeEmptyFolders(root: string, path: string, spared?: string): void {
  for (const folder of [path, ...ancestors(path)].map((each) => `${root}/${each}`)) {
    const info = lstat(folder);
    if (!info) continue;
    if (folder === spared || !info.isDirectory) return;
    try {
      disk.remove(folder);
    } catch {
      // It holds something, or is not ours to remove.
      return;
    }
  }
}

/** Deletes the unfinished copies that a process left in a folder. */
export function sweepTemporaries(folder: string, pid: number): void {
  for (const name of ifPermitted(() => namesIn(folder)) ?? []) {
    if (name.startsWith(temporaryPrefix(pid))) discardTree(`${folder}/${name}`);
  }
}
