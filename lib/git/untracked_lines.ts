// The uncommitted lines of a worktree that has untracked files. Git could count them only by hashing every one.
import { toBytes } from "../system/bytes.ts";
import { exists } from "../system/files.ts";
import { basename, join } from "../system/path.ts";
import { type LineCounts, uncommittedLines } from "./diff.ts";
import type { Git } from "./git.ts";
import { nulTerminated, WHOLE_INDEX, withIndexCopy } from "./index_file.ts";
import type { Repo } from "./repository.ts";
import { ScratchStore } from "./scratch.ts";
import type { Worktree } from "./worktrees.ts";

/** What lies beyond these is not counted, so that a forgotten build folder cannot stall a prompt. */
const MOST_FILES = 5000;
const MOST_BYTES = 128 << 20;
/** Git compares each of these with each deleted file. */
const MOST_RENAME_CANDIDATES = 1000;
const LARGEST_RENAME_CANDIDATE = 4 << 20;
/** As in git, a file is binary if it has a NUL this early. */
const BINARY_PROBE = 8000;
const NEWLINE = 0x0a;

export interface PendingPaths {
  tracked: string[];
  deleted: string[];
  /** As a status gives them, with whole folders. */
  untracked: string[];
}

/** A file may have gone since git listed it, or be unreadable. */
function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

class LineCounter {
  private readonly buffer = new Uint8Array(1 << 18);
  private bytesLeft = MOST_BYTES;

  count(path: string): number {
    const info = Deno.lstatSync(path);
    if (info.isSymlink) return 1;
    if (!info.isFile || info.size === 0 || info.size > this.bytesLeft) return 0;
    using file = Deno.openSync(path);
    let [lines, read, last] = [0, 0, NEWLINE];
    while (read < info.size) {
      const chunk = this.buffer.subarray(0, file.readSync(this.buffer) ?? 0);
      if (chunk.length === 0) break;
      if (read === 0 && chunk.subarray(0, BINARY_PROBE).includes(0)) return 0;
      for (let at = 0; at < chunk.length; at++) if (chunk[at] === NEWLINE) lines++;
      last = chunk.at(-1) ?? last;
      read += chunk.length;
    }
    this.bytesLeft -= read;
    return last === NEWLINE ? lines : lines + 1;
  }
}

/** Nested repositories are left out. */
async function filesAmong(git: Git, untracked: string[]): Promise<string[]> {
  const isFolder = (path: string): boolean => path.endsWith("/");
  const all = untracked.some(isFolder)
    ? await git.fields(["ls-files", "--others", "--exclude-standard", "-z"])
    : untracked;
  return all.filter((path) => !isFolder(path));
}

async function withoutMarkedBinaries(repo: Repo, worktree: Worktree, files: string[]): Promise<string[]> {
  const hasAttributes = repo.config.get("core.attributesfile") || exists(join(worktree.path, ".gitattributes")) ||
    exists(join(repo.commonDir, "info/attributes"));
  if (!hasAttributes || files.length === 0) return files;
  const input = toBytes(nulTerminated(files));
  const fields = await repo.git.at(worktree.path).fields(["check-attr", "--stdin", "-z", "diff"], { input });
  return files.filter((_, index) => fields[index * 3 + 2] !== "unset");
}

/** The files that a deleted one may have been moved to, namesakes first. */
function renameCandidates(root: string, files: string[], deleted: string[]): string[] {
  if (deleted.length === 0) return [];
  const names = new Set(deleted.map((path) => basename(path)));
  const { namesakes = [], others = [] } = Object.groupBy(
    files,
    (path) => names.has(basename(path)) ? "namesakes" : "others",
  );
  const sizeOf = (path: string): number => unlessUnreadable(() => Deno.lstatSync(join(root, path)).size) ?? Infinity;
  return [...namesakes, ...others].slice(0, MOST_RENAME_CANDIDATES)
    .filter((path) => sizeOf(path) <= LARGEST_RENAME_CANDIDATE);
}

/** `undefined` if git could not take the candidates in, as when a running build has deleted one. */
async function linesWithRenames(
  repo: Repo,
  worktree: Worktree,
  head: string,
  tracked: string[],
  candidates: string[],
): Promise<LineCounts | undefined> {
  using scratch = new ScratchStore(repo);
  return await withIndexCopy(repo, worktree, async (onCopy) => {
    const git = onCopy.withEnv(scratch.env());
    const args = ["--literal-pathspecs", "add", "-N", "--sparse", "--pathspec-from-file=-", "--pathspec-file-nul"];
    const { code } = await git.attempt(args, { input: toBytes(nulTerminated(candidates)), config: WHOLE_INDEX });
    return code === 0 ? uncommittedLines(git, head, [...tracked, ...candidates]) : undefined;
  });
}

/** A new file adds its lines, and one that was only moved adds none. */
export async function linesWithUntracked(
  repo: Repo,
  worktree: Worktree,
  head: string,
  { tracked, deleted, untracked }: PendingPaths,
): Promise<LineCounts> {
  const git = repo.git.at(worktree.path);
  const files = await filesAmong(git, untracked);
  const candidates = renameCandidates(worktree.path, files, deleted);
  const paired = candidates.length > 0 ? await linesWithRenames(repo, worktree, head, tracked, candidates) : undefined;
  const total = paired ?? await uncommittedLines(git, head, tracked);
  const counted = new Set(paired ? candidates : []);
  const rest = files.filter((path) => !counted.has(path)).slice(0, MOST_FILES);
  const counter = new LineCounter();
  for (const path of await withoutMarkedBinaries(repo, worktree, rest)) {
    total.added += unlessUnreadable(() => counter.count(join(worktree.path, path))) ?? 0;
  }
  return total;
}
