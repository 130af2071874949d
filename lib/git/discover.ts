import { WtError } from "../system/errors.ts";
import { exists, ifPermitted, isDirectory, lstat, namesIn, readText, realPath } from "../system/files.ts";
import { ancestors, basename, dirname, join, relative, resolve } from "../system/path.ts";
import type { Env } from "../system/process.ts";
import { type Git, GitError } from "./git.ts";

export interface Location {
  /** The git directory that all worktrees share. */
  commonDir: string;
  /** The main checkout, when the search started inside it. */
  mainCheckout?: string;
}

/** The git directory that a folder's `.git` is, or points at. */
export function gitDirOf(folder: string): string | undefined {
  const dotGit = join(folder, ".git");
  if (isDirectory(dotGit)) return realPath(dotGit);
  const target = lstat(dotGit) && /^gitdir: (.+?)\r?\n?$/s.exec(readText(dotGit) ?? "")?.[1];
  return target ? realPath(resolve(folder, target)) : undefined;
}

function locateByFiles(start: string): Location | undefined {
  for (const folder of [start, ...ancestors(start)]) {
    const gitDir = gitDirOf(folder);
    if (gitDir === undefined && !exists(join(folder, "HEAD"))) continue;
    if (gitDir === undefined || !exists(join(gitDir, "HEAD"))) return undefined;
    const common = readText(join(gitDir, "commondir"))?.trimEnd();
    return common ? { commonDir: realPath(resolve(gitDir, common)) } : { commonDir: gitDir, mainCheckout: folder };
  }
  return undefined;
}

/** Finds the repository from its own small files, and asks git when they or the environment are unusual. */
export async function locateRepository(git: Git, env: Env): Promise<Location> {
  const usual = !env.GIT_DIR && !env.GIT_COMMON_DIR && !env.GIT_CEILING_DIRECTORIES;
  const found = locateByFiles(git.directory);
  if (usual && found) return found;
  const args = ["rev-parse", "--path-format=absolute", "--git-common-dir"];
  const result = await git.attempt(args);
  if (result.code === 0) {
    const commonDir = realPath(result.stdout.replace(/\n$/, ""));
    return found?.commonDir === commonDir ? found : { commonDir };
  }
  if (!result.stderr.includes("not a git repository")) throw new GitError(args, result);
  throw new NotARepository(git.directory);
}

export class NotARepository extends WtError {
  constructor(directory: string) {
    super(
      `${directory} is not in a git repository`,
      "Change to a repository, name one with `wt -C <path>`, or start one with `git init`.",
    );
  }
}

/** How many of the folders above a deleted worktree are searched for its repository. */
const LEVELS_SEARCHED = 3;

function repositoriesIn(folder: string): string[] {
  return (ifPermitted(() => namesIn(folder)) ?? []).map((name) => join(folder, name)).filter((path) => {
    try {
      return gitDirOf(path) !== undefined || exists(join(path, "objects"));
    } catch {
      // Another user's folder is not where this worktree came from.
      return false;
    }
  });
}

/** A directory in the repository that a deleted directory most likely belonged to. */
export function recoverFromDeleted(lost: string): string {
  const gone = [lost, ...ancestors(lost)].findLast((path) => !isDirectory(path)) ?? lost;
  const parent = realPath(dirname(gone));
  const name = basename(gone);
  const repositories = [parent, ...ancestors(parent)].slice(0, LEVELS_SEARCHED).flatMap(repositoriesIn);
  const registering = repositories.find((repository) => {
    const registrations = join(gitDirOf(repository) ?? repository, "worktrees");
    return namesIn(registrations).some((id) =>
      readText(join(registrations, id, "gitdir"))?.trimEnd() === join(parent, name, ".git")
    );
  });
  // As in `app.topic`, `app-trees/topic` and `trees/app/topic`.
  const namesake = repositories.filter((repository) => {
    const [own, parts] = [basename(repository), relative(dirname(repository), join(parent, name)).split("/")];
    return parts[0]?.startsWith(`${own}.`) ||
      parts.slice(0, -1).some((part) => part === own || part.startsWith(`${own}-`) || part.startsWith(`${own}_`));
  }).sort((a, b) => b.length - a.length)[0];
  return registering ?? namesake ?? parent;
}
