import { lstat, namesIn } from "../../../system/files.ts";
import { join } from "../../../system/path.ts";

export interface StoredFile {
  path: string;
  size: number;
  modified_at: number;
}

export function modifiedAt(info: Deno.FileInfo | undefined): number {
  return Math.floor((info?.mtime?.getTime() ?? 0) / 1000);
}

export function filesUnder(path: string): StoredFile[] {
  const info = lstat(path);
  if (info?.isDirectory) return namesIn(path).flatMap((name) => filesUnder(join(path, name)));
  return info ? [{ path, size: info.size, modified_at: modifiedAt(info) }] : [];
}

/** Files of the same second keep their order. */
export function newestFirst<T extends { modified_at: number }>(files: readonly T[]): T[] {
  return files.toSorted((a, b) => b.modified_at - a.modified_at);
}
