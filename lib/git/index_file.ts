import { copyAttributes } from "../system/copy.ts";
import { lstat, unlessMissing, withTemporaryFolder } from "../system/files.ts";
import { join } from "../system/path.ts";
import type { Git } from "./git.ts";
import type { Repo } from "./repository.ts";
import type { Worktree } from "./worktrees.ts";

/** For calls that rewrite the copy: a split index would leave its shared half in the repository. */
export const WHOLE_INDEX: Record<string, string> = { "core.splitIndex": "false" };

export function indexPath(repo: Repo, worktree: Worktree): string {
  return join(repo.gitDirFor(worktree) ?? join(worktree.path, ".git"), "index");
}

/** `undefined` before anything has been staged. */
export function indexBytes(path: string): Uint8Array | undefined {
  return unlessMissing(() => Deno.readFileSync(path));
}

/** Git distrusts entries that are as new as the index file, so a copy has to keep the original's time. */
export function copyIndex(from: string, to: string): void {
  const original = lstat(from);
  if (!original) return;
  Deno.copyFileSync(from, to);
  copyAttributes(original, to);
}

/** Works on a copy of a worktree's index, which keeps sparse checkouts and cached file times intact. */
export function withIndexCopy<T>(
  repo: Repo,
  worktree: Worktree,
  work: (git: Git, copy: string) => Promise<T>,
): Promise<T> {
  return withTemporaryFolder((folder) => {
    const copy = join(folder, "index");
    copyIndex(indexPath(repo, worktree), copy);
    return work(repo.git.at(worktree.path).withEnv({ GIT_INDEX_FILE: copy }), copy);
  });
}

export function nulTerminated(items: readonly string[]): string {
  return items.map((item) => `${item}\0`).join("");
}
