import type { Session } from "../config/session.ts";
import { findDefaultBranch, primaryWorktree } from "../git/default_branch.ts";
import type { Worktree } from "../git/worktrees.ts";
import { isDirectory, realPath } from "../system/files.ts";
import { contains, dirname, join, relative } from "../system/path.ts";

/** Sends the user to a worktree, into the same subdirectory if it has one. Returns that directory. */
export function goTo({ repo, config, current, host, shell }: Session, root: string): string {
  // An alias runs at the top of the worktree, wherever in it the shell is.
  const asksShell = repo.cwd === current?.path || config.follows("landing-place");
  const ofShell = shell?.WORKTRUNK_SHELL_CWD && asksShell && realPath(shell.WORKTRUNK_SHELL_CWD);
  const here = ofShell && !repo.worktrees.some(({ path }) => path.length > repo.cwd.length && contains(path, ofShell))
    ? ofShell
    : repo.cwd;
  const same = current && contains(current.path, here) ? join(root, relative(current.path, here)) : root;
  // The same subdirectory may be a link that leads out, or another worktree nested there.
  const inside = isDirectory(same) && contains(root, realPath(same)) &&
    !repo.worktrees.some(({ path }) => path !== root && contains(root, path) && contains(path, same));
  const directory = inside ? same : root;
  host.changeDirectory?.(directory);
  return directory;
}

/** Where the user can stay once a worktree is gone. */
export async function refugeFrom({ repo, config }: Session, worktree: Worktree, preferred?: string): Promise<string> {
  const rest = config.follows("landing-place") ? [repo] : repo.worktrees;
  const others = [await primaryWorktree(repo), ...rest].map((other) => other?.path);
  return [preferred, ...others].find((path) => path && path !== worktree.path && isDirectory(path)) ??
    dirname(repo.commonDir);
}

/** The worktree at a path. To Worktrunk's hooks, a bare repository's own folder is one too, on the default branch. */
export async function placeAt(
  { repo, config }: Session,
  path: string,
): Promise<Pick<Worktree, "path" | "branch"> | undefined> {
  const isOnBranch = repo.isBare && path === repo.path && config.follows("hook-variables");
  return isOnBranch ? { path, branch: await findDefaultBranch(repo) } : repo.worktreeAt(path);
}
