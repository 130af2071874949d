// The repositories that wt has been used in. Each has a file of its own, replaced whole, so writers need no lock.
import { recoverFromDeleted } from "../git/discover.ts";
import type { Repo } from "../git/repository.ts";
import { readRegistrations } from "../git/worktrees.ts";
import { checksum, ignoringSystemErrors } from "../system/checked_file.ts";
import { exists, isDirectory, namesIn, readText, realPath, removeTree, writeAtomically } from "../system/files.ts";
import { contains, isAbsolute, join } from "../system/path.ts";
import type { Env } from "../system/process.ts";
import { isRecord, parseJson } from "../system/text.ts";
import { homeOf, stateFolder } from "./paths.ts";

const VERSION = 1;
const MOST_FORMER_WORKTREES = 100;

/** Tab completion reads `path` too, from a line of its own. */
export interface Registered {
  /** As `Repo.path`. */
  path: string;
  commonDir: string;
  /** Where its worktrees are, and then where some have been. */
  worktrees: string[];
}

function folderOf(env: Env): string {
  return join(stateFolder(env), "repositories");
}

/** `newer` is a later release's, and is left alone. */
function readEntry(file: string): Registered | "newer" | undefined {
  const stored = parseJson(readText(file) ?? "");
  if (!isRecord(stored)) return undefined;
  if (Number(stored.version) > VERSION) return "newer";
  const { path, commonDir, worktrees } = stored;
  const isPath = (value: unknown): value is string => typeof value === "string" && isAbsolute(value);
  return isPath(path) && isPath(commonDir) && Array.isArray(worktrees) && worktrees.every(isPath)
    ? { path, commonDir, worktrees }
    : undefined;
}

/** Reads one small file, and writes it only if there is news. `added` is a worktree that `repo` does not know yet. */
export function noteRepository(repo: Repo, added?: string): void {
  const { env, path, commonDir } = repo;
  ignoringSystemErrors(() => {
    if (!env.XDG_STATE_HOME && !isDirectory(homeOf(env) ?? "")) return;
    const file = join(folderOf(env), `${checksum(commonDir)}-${checksum(commonDir, commonDir.length)}.json`);
    const known = readEntry(file);
    if (known === "newer") return;
    const present = [...repo.worktrees.map(({ path }) => path), ...added ? [added] : []];
    const noted = new Set(known?.worktrees);
    if (known?.path === path && present.every((path) => noted.has(path))) return;
    const worktrees = [...new Set([...present, ...noted])].slice(0, present.length + MOST_FORMER_WORKTREES);
    writeAtomically(file, `${JSON.stringify({ version: VERSION, path, commonDir, worktrees }, null, 2)}\n`);
  });
}

/** Those that are gone are dropped. */
export function registeredRepositories(env: Env): Registered[] {
  const names = ignoringSystemErrors(() => namesIn(folderOf(env))) ?? [];
  return names.filter((name) => name.endsWith(".json")).flatMap((name) =>
    ignoringSystemErrors(() => {
      const file = join(folderOf(env), name);
      const entry = readEntry(file);
      if (entry === "newer") return [];
      if (entry && exists(join(entry.commonDir, "HEAD"))) return [entry];
      removeTree(file);
      return [];
    }) ?? []
  );
}

/** A directory to open a repository in. */
export function wayInto({ path, commonDir }: Registered): string {
  return isDirectory(path) ? path : commonDir;
}

/** A directory in the repository that a deleted one belonged to: by the register, or else by what lies near it. */
export function repositoryOfDeleted(lost: string, env: Env): string {
  const real = realPath(lost);
  const claims = registeredRepositories(env).flatMap((entry) => {
    const live = ignoringSystemErrors(() => readRegistrations(entry.commonDir)) ?? new Map();
    return [...live.keys(), ...entry.worktrees].filter((path) => contains(path, real) && !isDirectory(path))
      .map((path) => ({ entry, path, isLive: live.has(path) }));
  });
  const [best] = claims.sort((a, b) => b.path.length - a.path.length || Number(b.isLive) - Number(a.isLive));
  return best ? wayInto(best.entry) : recoverFromDeleted(lost);
}
