import type { Commit } from "../../../git/commits.ts";
import type { Git } from "../../../git/git.ts";
import type { Worktree } from "../../../git/worktrees.ts";
import type { ApprovedSetting } from "../../../hooks/scripts.ts";

export const GUIDANCE: ApprovedSetting = "commit.generation.template-append";

/** A commit that is staged, and lacks only its message. */
export interface Draft {
  /** Sees the index that holds it. */
  git: Git;
  worktree: Worktree;
  /** The commits that it replaces, newest first. */
  commits: readonly Commit[];
  /** The paths that differ from HEAD. */
  staged: readonly string[];
  squashSince?: string;
  target?: string;
  /** The project's `template-append`, if it is approved. */
  guidance?: string;
}
