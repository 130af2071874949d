// What files on disk hold, as hashes. Nothing is written to the repository.
import { toBytes } from "../system/bytes.ts";
import { open, readLink } from "../system/disk.ts";
import { ifPermitted, lstat, stampOf, withTemporaryFolder } from "../system/files.ts";
import { AS_SPELLED, foldingIn } from "../system/spelling.ts";
import type { Git } from "./git.ts";
import { cQuote } from "./scratch.ts";
import { SYMLINK_MODE } from "./status.ts";

/** A file's exact bytes, before any filter. One that cannot be read has its stamp in place of a hash. */
export interface FileVersion {
  mode: string;
  sha: string;
  /** As it was before the file was read. */
  info: Deno.FileInfo;
}

/** Bounds the memory that one call's input and output take. */
const BATCH_FILES = 10_000;

/** An `lstat` that sees nothing behind a symlinked folder, as git does. */
export function lookerIn(root: string): (path: string) => Deno.FileInfo | undefined {
  const folders = new Map([["", true]]);
  const look = (path: string): Deno.FileInfo | undefined => {
    const parent = path.slice(0, Math.max(path.lastIndexOf("/"), 0));
    if (!folders.has(parent)) folders.set(parent, look(parent)?.isDirectory ?? false);
    return folders.get(parent) ? lstat(`${root}/${path}`) : undefined;
  };
  return look;
}

/** The files' hashes, in order. `cleaned` ones have been through git's filters, and must be relative to the worktree. */
export async function hashFiles(git: Git, paths: readonly string[], form: "raw" | "cleaned"): Promise<string[]> {
  const args = ["hash-object", ...form === "raw" ? ["--no-filters"] : [], "--stdin-paths"];
  const batches: string[][] = [];
  for (let first = 0; first < paths.length; first += BATCH_FILES) {
    const input = paths.slice(first, first + BATCH_FILES).map((path) => `${cQuote(path)}\n`).join("");
    batches.push(await git.lines(args, { input }));
  }
  return batches.flat();
}

function isReadable(path: string): boolean {
  using file = ifPermitted(() => open(path));
  return file !== undefined;
}

/** Where several of the paths are spellings of one file, it counts for one alone: the first that `owns` it, if any does. */
export function underOneName<T>(root: string, files: Map<string, T>, owns: (path: string) => boolean): Map<string, T> {
  const fold = files.size > 1 ? foldingIn(root) : AS_SPELLED;
  if (fold === AS_SPELLED) return files;
  const groups = Map.groupBy(files, ([path]) => fold(path)).values();
  return new Map(
    [...groups].flatMap((group) => [group.find(([path]) => owns(path)) ?? group[0]].filter((one) => one !== undefined)),
  );
}

/** Whatever is at these paths, apart from folders. */
export async function readFileVersions(
  git: Git,
  root: string,
  paths: Iterable<string>,
): Promise<Map<string, FileVersion>> {
  const look = lookerIn(root);
  const versions = new Map<string, FileVersion>();
  for (const path of paths) {
    const info = look(path);
    if (!info || info.isDirectory) continue;
    const mode = info.isSymlink ? SYMLINK_MODE : (info.mode ?? 0) & 0o100 ? "100755" : "100644";
    versions.set(path, { mode, sha: stampOf(info), info });
  }
  const readable = [...versions].filter(([path, { info }]) =>
    info.isSymlink || (info.isFile && isReadable(`${root}/${path}`))
  );
  const hash = async (folder?: string): Promise<void> => {
    const files = readable.map(([path, { info }], position) => {
      if (!info.isSymlink) return `${root}/${path}`;
      Deno.writeFileSync(`${folder}/${position}`, toBytes(readLink(`${root}/${path}`)));
      return `${folder}/${position}`;
    });
    const hashes = await hashFiles(git, files, "raw");
    readable.forEach(([, version], position) => version.sha = hashes[position] ?? version.sha);
  };
  await (readable.some(([, { info }]) => info.isSymlink) ? withTemporaryFolder(hash) : hash());
  return versions;
}
