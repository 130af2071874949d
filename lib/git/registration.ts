// What has to hold before a worktree is moved or removed.
import { WtError } from "../system/errors.ts";
import { exists } from "../system/files.ts";
import { contains, join } from "../system/path.ts";
import { command } from "../system/text.ts";
import { gitDirOf } from "./discover.ts";
import { isPausedByMerge } from "./merge_note.ts";
import type { Repo } from "./repository.ts";
import { nameOf, spellOperation, wayOut, type Worktree } from "./worktrees.ts";

/** A worktree's own git directory, provided that the folder and git's record point at each other. */
export function requireRegistration(repo: Repo, worktree: Worktree): string {
  const gitDir = repo.gitDirFor(worktree);
  if (gitDir !== undefined && gitDirOf(worktree.path) === gitDir) return gitDir;
  throw new WtError(
    `${repo.host.showPath(worktree.path)} is not the worktree that git registered there for ${nameOf(worktree)}`,
    "If worktrees were moved by hand, run `git worktree repair <their paths>`; otherwise move that folder away.",
  );
}

/** Only git's entry is left. Whatever lies at the path now is no worktree, and is not wt's to touch. */
export function isStale({ path, prunable }: Worktree): boolean {
  // Git may see a folder that wt cannot name.
  return prunable !== undefined && !exists(join(path, ".git"));
}

export function assertUnlocked({ locked, path, branch }: Worktree): void {
  if (locked === undefined) return;
  throw new WtError(
    `The worktree of ${nameOf({ path, branch })} is locked${locked && ` (${locked})`}`,
    `Unlock it with ${command`git worktree unlock ${path}`}.`,
  );
}

export function assertIdle(repo: Repo, worktree: Worktree): void {
  const operation = repo.pausedIn(worktree);
  if (!operation) return;
  // Git's own abort would leave the merge's squash in place.
  const abort = isPausedByMerge(repo, worktree) ? "wt merge --abort" : `git ${wayOut(operation)}`;
  throw new WtError(
    `A ${spellOperation(operation)} is paused in the worktree of ${nameOf(worktree)}`,
    `Finish it in ${repo.host.showPath(worktree.path)}, or abandon it there with \`${abort}\`.`,
  );
}

export function worktreesInside(repo: Repo, folder: string): Worktree[] {
  return repo.worktrees.filter(({ path }) => path !== folder && contains(folder, path));
}

/** What no flag overrides. */
export function assertSafeToUnregister(repo: Repo, worktree: Worktree): void {
  const { path } = worktree;
  assertUnlocked(worktree);
  const [nested] = worktreesInside(repo, path);
  if (nested || contains(path, repo.commonDir)) {
    throw new WtError(
      `${repo.host.showPath(nested?.path ?? repo.commonDir)} lies inside the worktree of ${nameOf(worktree)}`,
      nested ? `Remove that first with ${command`wt remove ${nameOf(nested)}`}, or move it out.` : "Move it out first.",
    );
  }
  if (!isStale(worktree) || repo.gitDirFor(worktree) === undefined) requireRegistration(repo, worktree);
}
