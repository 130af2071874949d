import { lstat } from "../system/files.ts";
import { join } from "../system/path.ts";
import { HEADS, shortName } from "./refs.ts";
import type { Repo } from "./repository.ts";
import type { Worktree } from "./worktrees.ts";

/** When a linked worktree was added, in milliseconds. Git writes `commondir` then, and never again. */
export function worktreeCreated(repo: Repo, worktree: Worktree): number | undefined {
  const gitDir = repo.gitDirFor(worktree);
  return gitDir === undefined ? undefined : lstat(join(gitDir, "commondir"))?.mtime?.getTime();
}

/** The time of each branch's oldest reflog entry, in milliseconds. A branch without a reflog is left out. */
export async function branchesCreated(repo: Repo, branches: readonly string[]): Promise<Map<string, number>> {
  const created = new Map<string, number>();
  if (branches.length === 0) return created;
  const args = ["log", "--walk-reflogs", "--no-show-signature", "--date=unix", "--format=%gD", "--stdin"];
  const input = branches.map((branch) => `${HEADS}${branch}\n`).join("");
  for (const line of await repo.git.lines(args, { input })) {
    const [, ref, seconds] = /^(.+)@\{(\d+)\}$/.exec(line) ?? [];
    if (ref) created.set(shortName(ref), Number(seconds) * 1000);
  }
  return created;
}

/** When the file that holds a branch was last written, in milliseconds. The branch is at least that old. */
export function branchStored({ commonDir }: Repo, branch: string): number | undefined {
  const files = [HEADS + branch, "packed-refs", "reftable/tables.list"].map((name) => lstat(join(commonDir, name)));
  return files.find((info) => info?.isFile)?.mtime?.getTime();
}
