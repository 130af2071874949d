import type { Session } from "../../../config/session.ts";
import { ancestors, basename, relative } from "../../../system/path.ts";

const NEVER_COPIED = new Set([".git", ".hg", ".jj", ".svn", ".sl", ".bzr", ".pijul", ".worktrees"]);
/** The matcher remembers every path it has seen, so it is replaced after this many. */
const MATCHER_LIFE = 5000;

/** Takes a path within the worktree; a folder's ends in a slash. */
type Matcher = (path: string) => boolean;

/** Which paths may be copied. Paths are relative to the worktree. */
export interface Selection {
  /** What git ignores in the source, without the contents of ignored folders. */
  ignored: Set<string>;
  /** For each folder above those, the names that lead to them. The top is `""`. */
  leads: Map<string, Set<string>>;
  isOffLimits(name: string, path: string): boolean;
  excludes: Matcher;
  includes: Matcher;
  /** Whether the destination tracks this path or, for a file, anything beneath its name. */
  isTracked(path: string, isFolder: boolean): boolean;
}

async function matcher(patterns: string, ignorecase: boolean): Promise<Matcher> {
  const { ignore } = await import("../../../deps/ignore.ts");
  const options = { ignorecase, allowRelativePaths: true };
  const rules = ignore(options).add(patterns);
  let current = rules;
  let uses = 0;
  return (path: string): boolean => {
    if (uses++ % MATCHER_LIFE === 0) current = ignore(options).add(rules);
    return current.ignores(path);
  };
}

function leadsTo(paths: Iterable<string>): Map<string, Set<string>> {
  const leads = new Map<string, Set<string>>();
  for (const path of paths) {
    let child = path;
    for (const folder of [...ancestors(path), ""]) {
      leads.set(folder, (leads.get(folder) ?? new Set<string>()).add(basename(child)));
      child = folder;
    }
  }
  return leads;
}

function foldersOf(paths: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  for (const path of paths) {
    for (let end = path.indexOf("/"); end >= 0; end = path.indexOf("/", end + 1)) folders.add(path.slice(0, end));
  }
  return folders;
}

export async function readSelection(session: Session, from: string, to: string, include?: string): Promise<Selection> {
  const { repo, config } = session;
  const ignoreCase = /^(true|yes|on|1)$/i.test(repo.config.get("core.ignorecase") ?? "");
  const fold = (path: string): string => ignoreCase ? path.toLowerCase() : path;
  const patterns = config.userFirst.flatMap(({ values }) => values.get("step.copy-ignored.exclude") as string[] ?? []);
  const [status, index, excludes, includes] = await Promise.all([
    repo.git.at(from).fields(
      ["status", "--porcelain", "-z", "--ignored=matching", "-unormal", "--no-renames", "--ignore-submodules=all"],
      { env: { GIT_OPTIONAL_LOCKS: "0" } },
    ),
    repo.git.at(to).fields(["ls-files", "-z"]),
    patterns.length === 0 ? (): boolean => false : matcher(patterns.join("\n"), ignoreCase),
    include === undefined ? (): boolean => true : matcher(include, ignoreCase),
  ]);
  const ignored = new Set(
    status.filter((line) => line.startsWith("!!")).map((line) => line.slice(3).replace(/\/$/, "")),
  );
  const tracked = new Set(index.map(fold));
  const trackedFolders = foldersOf(tracked);
  const worktrees = new Set(repo.worktrees.flatMap(({ path }) => [relative(from, path), relative(to, path)]));
  return {
    ignored,
    leads: leadsTo(ignored),
    excludes,
    includes,
    isOffLimits: (name, path) => NEVER_COPIED.has(name) || worktrees.has(path),
    isTracked: (path, isFolder) => tracked.has(fold(path)) || (!isFolder && trackedFolders.has(fold(path))),
  };
}
