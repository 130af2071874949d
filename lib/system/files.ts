import * as disk from "./disk.ts";
import { basename, dirname, join, resolve } from "./path.ts";

/** Runs a file operation; a missing path gives `undefined`, and any other failure is thrown. */
export function unlessMissing<T>(operation: () => T): T | undefined {
  // Recording the stack would cost several times what the operation does.
  const depth = Error.stackTraceLimit;
  Error.stackTraceLimit = 0;
  try {
    return operation();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) return undefined;
    throw error;
  } finally {
    Error.stackTraceLimit = depth;
  }
}

/** Runs a file operation; one that is not permitted gives `undefined`. */
export function ifPermitted<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (error instanceof Deno.errors.PermissionDenied) return undefined;
    throw error;
  }
}

export function lstat(path: string): Deno.FileInfo | undefined {
  return unlessMissing(() => disk.lstat(path));
}

/** Whether the name is taken, even by a dangling symlink. */
export function exists(path: string): boolean {
  return lstat(path) !== undefined;
}

/** Changes when a file is written, and not when it is renamed. */
export function stampOf(info: Deno.FileInfo | undefined): string {
  // A symlink's time is not copied with it.
  return info && !info.isDirectory ? `${info.mode} ${info.size} ${info.isSymlink || info.mtime?.getTime()}` : "";
}

/** Whether nothing is at a path, or only an empty folder. */
export function isVacant(path: string): boolean {
  const info = lstat(path);
  return !info || (info.isDirectory && namesIn(path).length === 0);
}

export function isDirectory(path: string): boolean {
  return unlessMissing(() => Deno.statSync(path))?.isDirectory ?? false;
}

export function readText(path: string): string | undefined {
  return unlessMissing(() => Deno.readTextFileSync(path));
}

/** The names in a folder, sorted; none if it is missing. */
export function namesIn(folder: string): string[] {
  return unlessMissing(() => disk.names(folder).sort()) ?? [];
}

/** Resolves the symlinks in as much of an absolute path as can be reached. */
export function realPath(path: string): string {
  try {
    return join(Deno.realPathSync(path));
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

export function makeFolder(path: string, mode?: number): void {
  if (path.isWellFormed()) return Deno.mkdirSync(path, { recursive: true, mode });
  makeFolder(dirname(path), mode);
  if (!lstat(path)?.isDirectory) disk.mkdir(path, mode);
}

export function removeTree(path: string): void {
  unlessMissing(() => disk.removeAll(path));
}

export function uniqueSuffix(): string {
  // `crypto` is slow to load, and these names need only differ.
  return Math.floor(Math.random() * 2 ** 32).toString(16).padStart(8, "0");
}

function finalLinkTarget(path: string): string {
  const real = realPath(path);
  // Only a dangling link survives `realPath`; a loop of links makes `stat` throw.
  const dangling = lstat(real)?.isSymlink && !unlessMissing(() => Deno.statSync(real));
  return dangling ? finalLinkTarget(resolve(dirname(real), Deno.readLinkSync(real))) : real;
}

/** Replaces a file whole or not at all. A symlink stays a symlink, and the mode is kept. */
export function writeAtomically(path: string, content: string | Uint8Array | Iterable<string>): void {
  const target = finalLinkTarget(path);
  const mode = lstat(target)?.mode ?? undefined;
  const temporary = join(dirname(target), `.${basename(target)}.${uniqueSuffix()}.tmp`);
  makeFolder(dirname(target));
  try {
    if (content instanceof Uint8Array) Deno.writeFileSync(temporary, content, { mode });
    else {
      for (const part of typeof content === "string" ? [content] : content) {
        Deno.writeTextFileSync(temporary, part, { mode, append: true });
      }
    }
    Deno.renameSync(temporary, target);
  } catch (error) {
    if (exists(temporary)) removeTree(temporary);
    throw error;
  }
}

/** `<path>.bak.<timestamp>`, or the like if that is taken. */
export function backupName(path: string): string {
  const stem = `${path}.bak.${new Date().toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-")}`;
  let backup = stem;
  for (let attempt = 2; exists(backup); attempt++) backup = `${stem}-${attempt}`;
  return backup;
}

/** Returns the new path. */
export function moveToBackup(path: string): string {
  const backup = backupName(path);
  disk.rename(path, backup);
  return backup;
}

/** Where temporary files go. A shell can outlive the folder that its TMPDIR names. */
export function temporaryRoot(): string | undefined {
  const chosen = Deno.env.get("TMPDIR");
  return chosen !== undefined && !isDirectory(chosen) ? "/tmp" : undefined;
}

export async function withTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = Deno.makeTempDirSync({ dir: temporaryRoot(), prefix: "wt-" });
  try {
    return await work(folder);
  } finally {
    removeTree(folder);
  }
}
