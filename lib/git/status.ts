import { asPathspecs, type Git } from "./git.ts";

/** One version of a path in the index. Stages 1 to 3 are the sides of a conflict. */
export interface IndexEntry {
  mode: string;
  sha: string;
  stage: number;
}

export interface Change {
  /** Relative to the worktree. A folder that git did not enter ends in `/`. */
  path: string;
  kind: "tracked" | "conflicted" | "untracked";
  /** Git's letter for the index against HEAD, or `.`. */
  staged: string;
  /** Git's letter for the file against the index, or `.`. */
  unstaged: string;
  renamedFrom?: string;
  /** What the index holds for the path. */
  index: IndexEntry[];
}

export interface Status {
  changes: Change[];
  /** Ignored files and folders; read only by a thorough status. */
  ignored: string[];
}

export const GITLINK_MODE = "160000";
export const SYMLINK_MODE = "120000";
const ABSENT_MODE = "000000";

/** How many words precede the path in each kind of `--porcelain=v2` record. */
const WORDS_BEFORE_PATH: Record<string, number> = { "1": 8, "2": 9, u: 10 };

function parseTracked(record: string): Change {
  const count = WORDS_BEFORE_PATH[record.charAt(0)];
  const words = record.split(" ", count);
  const conflicted = words[0] === "u";
  const entry = (mode: number, sha: number, stage: number): IndexEntry[] =>
    words[mode] === ABSENT_MODE ? [] : [{ mode: words[mode] ?? "", sha: words[sha] ?? "", stage }];
  return {
    path: record.slice(words.join(" ").length + 1),
    kind: conflicted ? "conflicted" : "tracked",
    staged: record.charAt(2),
    unstaged: record.charAt(3),
    index: conflicted ? [...entry(3, 7, 1), ...entry(4, 8, 2), ...entry(5, 9, 3)] : entry(4, 7, 0),
  };
}

const NOT_IN_INDEX: IndexEntry[] = [];

/**
 * Reads a worktree's status without taking a lock. A thorough status, for decisions that could lose work, names every
 * untracked file, lists what is ignored, splits renames, and trusts no cache or file watcher.
 */
export async function readStatus(git: Git, depth: "quick" | "thorough", near?: readonly string[]): Promise<Status> {
  const args = [
    "--no-optional-locks",
    ...near ? ["--literal-pathspecs"] : [],
    "status",
    "--porcelain=v2",
    "-z",
    "--ignore-submodules=none",
  ];
  const records = depth === "quick"
    ? await git.fields([...args, "--untracked-files=normal", "--renames"])
    : await git.fields([
      ...args,
      "--untracked-files=all",
      "--ignored=matching",
      "--no-renames",
      "--",
      ...asPathspecs(near),
    ], {
      config: { "core.fsmonitor": "false", "core.untrackedCache": "false", "status.showUntrackedFiles": "all" },
    });
  const status: Status = { changes: [], ignored: [] };
  for (let position = 0; position < records.length; position++) {
    const record = records[position] ?? "";
    if (record.startsWith("!")) status.ignored.push(record.slice(2));
    else if (record.startsWith("?")) {
      status.changes.push({
        path: record.slice(2),
        kind: "untracked",
        staged: ".",
        unstaged: ".",
        index: NOT_IN_INDEX,
      });
    } else if (record.startsWith("2")) {
      status.changes.push({ ...parseTracked(record), renamedFrom: records[++position] });
    } else if (!record.startsWith("#")) status.changes.push(parseTracked(record));
  }
  return status;
}

export function isStaged(change: Change): boolean {
  return change.kind === "tracked" && change.staged !== ".";
}

export function pathsOf(changes: readonly Change[]): string[] {
  return [...new Set(changes.map((change) => change.path.replace(/\/$/, "")))];
}

export function conflictedPaths(changes: readonly Change[]): string[] {
  return pathsOf(changes.filter(({ kind }) => kind === "conflicted"));
}
