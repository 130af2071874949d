// What tells a rebase at which `wt merge` stopped from one that the user began.
import { readText } from "../system/files.ts";
import { join } from "../system/path.ts";
import { isRecord, parseJson } from "../system/text.ts";
import type { Repo } from "./repository.ts";
import type { Worktree } from "./worktrees.ts";

/** Where `wt merge` notes that it did not land this worktree. */
export function mergeNoteOf(repo: Repo, worktree: Worktree): string {
  return join(repo.gitDirFor(worktree) ?? repo.commonDir, "wt-merge.json");
}

/** The commit that a paused rebase started from. */
export function rebasedHead(repo: Repo, worktree: Worktree): string | undefined {
  return readText(join(repo.gitDirFor(worktree) ?? "", "rebase-merge/orig-head"))?.trim();
}

export function isPausedByMerge(repo: Repo, worktree: Worktree): boolean {
  const note = parseJson(readText(mergeNoteOf(repo, worktree)) ?? "");
  return isRecord(note) && isRecord(note.conflict) && note.conflict.head === rebasedHead(repo, worktree);
}
