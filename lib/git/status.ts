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

const STATUS = ["status", "--porcelain=v2", "-z", "--ignore-submodules=none"];

/** A status for showing. It takes no lock, except on an `index` of wt's own, which it may rewrite. */
export async function quickStatus(git: Git, index?: string): Promise<Status> {
  const args = [...STATUS, "--untracked-files=normal", "--renames"];
  if (index === undefined) return parseStatus(await git.fields(["--no-optional-locks", ...args]));
  const config = { "core.hooksPath": "/dev/null", "core.splitIndex": "false" };
  return parseStatus(await git.fields(args, { config, env: { GIT_INDEX_FILE: index, GIT_OPTIONAL_LOCKS: "1" } }));
}

/**
 * A status for decisions that could lose work. It takes no lock, names every untracked file, lists what is ignored,
 * splits renames, and trusts no cache or file watcher.
 */
export async function thoroughStatus(git: Git, near?: readonly string[]): Promise<Status> {
  const flags = ["--untracked-files=all", "--ignored=matching", "--no-renames"];
  const args = [
    "--no-optional-locks",
    ...near ? ["--literal-pathspecs"] : [],
    ...STATUS,
    ...flags,
    "--",
    ...asPathspecs(near),
  ];
  const config = { "core.fsmonitor": "false", "core.untrackedCache": "false", "status.showUntrackedFiles": "all" };
  return parseStatus(await git.fields(args, { config }));
}

function parseStatus(records: readonly string[]): Status {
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
