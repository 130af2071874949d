import type { Session } from "../../../config/session.ts";
import { ancestors, basename, contains, relative } from "../../../system/path.ts";
import { ignoresCase, type Matcher, readExcludes } from "./patterns.ts";

const REPOSITORY_NAMES = new Set([".git", ".hg", ".jj", ".svn", ".sl", ".bzr", ".pijul", ".worktrees"]);
/** Where other tools keep their state for one worktree. */
const TOOL_FOLDERS = new Set([".conductor", ".entire"]);

/** Which paths may be copied. Paths are relative to the worktree. */
export interface Selection {
  /** What git ignores in the source, without the contents of ignored folders. */
  ignored: Set<string>;
  /** For each folder above those, the names that lead to them. The top is `""`. */
  leads: Map<string, Set<string>>;
  /** What Worktrunk calls the entries, if it is followed. */
  listed?: string[];
  isOffLimits(entry: Deno.DirEntry, path: string): boolean;
  excludes: Matcher;
  includes: Matcher;
  /** Whether the destination tracks this path or, for a file, anything beneath its name. */
  isTracked(path: string, isFolder: boolean): boolean;
}

function isOthersState(name: string, isFolder: boolean): boolean {
  return REPOSITORY_NAMES.has(name) || (isFolder && TOOL_FOLDERS.has(name));
}

function withoutSlash(path: string): string {
  return path.replace(/\/$/, "");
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

/** Whether an ignored path is wanted, judged as a whole and without a look inside. */
export function entryFilter(session: Session, root: string, includes: Matcher | undefined): Matcher {
  const nested = session.repo.worktrees.filter(({ path }) => path !== root && contains(root, path))
    .map(({ path }) => relative(root, path));
  return (path: string): boolean =>
    (includes?.(path) ?? true) && !nested.some((inner) => contains(withoutSlash(path), inner)) &&
    !path.split("/").slice(0, -1).some((folder) => isOthersState(folder, true));
}

type Choice = Pick<Selection, "ignored" | "listed" | "includes" | "excludes">;

/** The patterns reach inside ignored folders. */
async function chooseFiles(session: Session, from: string, includes: Matcher | undefined): Promise<Choice> {
  const [status, excludes] = await Promise.all([
    session.repo.git.at(from).fields(
      ["status", "--porcelain", "-z", "--ignored=matching", "-unormal", "--no-renames", "--ignore-submodules=all"],
      { env: { GIT_OPTIONAL_LOCKS: "0" } },
    ),
    readExcludes(session),
  ]);
  const ignored = new Set(status.filter((line) => line.startsWith("!!")).map((line) => withoutSlash(line.slice(3))));
  return { ignored, excludes, includes: includes ?? (() => true) };
}

/** As in Worktrunk, an ignored folder is copied whole or not at all. */
async function chooseEntries(session: Session, from: string, includes: Matcher | undefined): Promise<Choice> {
  const [all, excludes] = await Promise.all([
    session.repo.git.at(from).fields(["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"]),
    readExcludes(session),
  ]);
  // Git also lists a folder that merely holds nothing but ignored files. Those are judged one by one.
  const holders = foldersOf(all.map(withoutSlash));
  const listed = all.filter(entryFilter(session, from, includes)).filter((path) => !excludes(path));
  const ignored = new Set(listed.map(withoutSlash).filter((path) => !holders.has(path)));
  return { ignored, listed, includes: () => true, excludes: () => false };
}

export async function readSelection(
  session: Session,
  from: string,
  to: string,
  includes?: Matcher,
): Promise<Selection> {
  const { repo, config } = session;
  const [ignoreCase, whole] = [ignoresCase(session), config.follows("promote-files")];
  const fold = (path: string): string => ignoreCase ? path.toLowerCase() : path;
  const [choice, index] = await Promise.all([
    (whole ? chooseEntries : chooseFiles)(session, from, includes),
    repo.git.at(to).fields(["ls-files", "-z"]),
  ]);
  const tracked = new Set(index.map(fold));
  const trackedFolders = foldersOf(tracked);
  const worktrees = new Set(repo.worktrees.flatMap(({ path }) => [relative(from, path), relative(to, path)]));
  return {
    ...choice,
    leads: leadsTo(choice.ignored),
    isOffLimits: ({ name, isDirectory }, path) => (!whole && isOthersState(name, isDirectory)) || worktrees.has(path),
    isTracked: (path, isFolder) => tracked.has(fold(path)) || (!isFolder && trackedFolders.has(fold(path))),
  };
}
