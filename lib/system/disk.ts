// Deno's file operations, for any name that a user's file can have. See bytes.ts.
import * as libc from "./libc.ts";
import { isWindows } from "./path.ts";
import { renameOnWindows, symlinkOnWindows } from "./windows/files.ts";

const HAS_RAW_NAMES = Deno.build.os === "linux";

function isRaw(...paths: string[]): boolean {
  return HAS_RAW_NAMES && paths.some((path) => !path.isWellFormed());
}

/** For an operation on what a path holds, as opposed to its name. */
function named<T>(path: string, use: (name: string) => T): T {
  return isRaw(path) ? libc.withAlias(path, use) : use(path);
}

export function lstat(path: string): Deno.FileInfo {
  return isRaw(path) ? libc.withAlias(path, Deno.statSync) : Deno.lstatSync(path);
}

export function names(folder: string): string[] {
  if (isRaw(folder)) return libc.names(folder);
  const found = Array.from(Deno.readDirSync(folder), ({ name }) => name);
  return HAS_RAW_NAMES && found.some((name) => name.includes("\ufffd")) ? libc.names(folder) : found;
}

export function rename(from: string, to: string): void {
  (isWindows ? renameOnWindows : isRaw(from, to) ? libc.rename : Deno.renameSync)(from, to);
}

export function mkdir(path: string, mode: number = 0o777): void {
  if (isRaw(path)) libc.mkdir(path, mode);
  else Deno.mkdirSync(path, { mode });
}

/** A file, a symlink or an empty folder. */
export function remove(path: string): void {
  (isRaw(path) ? libc.remove : Deno.removeSync)(path);
}

export function removeAll(path: string): void {
  if (!isRaw(path)) return Deno.removeSync(path, { recursive: true });
  if (lstat(path).isDirectory) { for (const name of names(path)) removeAll(`${path}/${name}`); }
  remove(path);
}

export function symlink(target: string, path: string): void {
  (isWindows ? symlinkOnWindows : isRaw(target, path) ? libc.symlink : Deno.symlinkSync)(target, path);
}

export function readLink(path: string): string {
  try {
    if (!isRaw(path)) return Deno.readLinkSync(path);
  } catch (error) {
    if (!(HAS_RAW_NAMES && error instanceof Deno.errors.InvalidData)) throw error;
  }
  return libc.readLink(path);
}

export function open(path: string): Deno.FsFile {
  return named(path, (name) => Deno.openSync(name));
}

/** To a name that is free. */
export function copyContent(from: string, to: string): void {
  named(from, (source) => {
    const copy = (target: string): void => Deno.copyFileSync(source, target);
    return isRaw(to) ? libc.withAlias(to, copy, true) : copy(to);
  });
}

export function chmod(path: string, mode: number): void {
  if (!isWindows) named(path, (name) => Deno.chmodSync(name, mode));
}

export function setTimes(path: string, modified: Date, accessed: Date = modified): void {
  named(path, (name) => Deno.utimeSync(name, accessed, modified));
}
