import type { Config } from "../../config/config.ts";
import { assertUsableMessage } from "../step/commit/commit_work.ts";

/** How to merge. A switch that is left out follows the `merge.*` setting of the same name. */
export interface MergeOptions {
  /** The branch to land on. Default: the default branch. */
  target?: string;
  /** The worktree to land. Default: the one that the repository was opened in. */
  branch?: string;
  /** Which uncommitted changes go in. Default: the `commit.stage` setting. */
  stage?: "all" | "tracked" | "none";
  /** The commit message. */
  message?: string;
  /** Fold the branch into one commit. */
  squash?: boolean;
  /** Commit uncommitted work. Without it nothing is squashed either, and the worktree must be clean. */
  commit?: boolean;
  /** Rebase onto the target. Without it the branch must already build on the target. */
  rebase?: boolean;
  /** Remove the worktree and the branch afterwards. */
  remove?: boolean;
  /** Fast-forward. Without it the target gets a merge commit. */
  ff?: boolean;
  /** Whether hooks run. Default: the `merge.verify` setting. */
  hooks?: boolean;
  /** Report the plan and change nothing. */
  dryRun?: boolean;
}

/** The options, with the settings filled in. */
export interface MergeChoices extends Required<Omit<MergeOptions, "target" | "branch" | "message" | "dryRun">> {
  target?: string;
  branch?: string;
  message?: string;
  /** Nothing in the options tells this from a `git merge <branch>`, which runs the other way. */
  mayBeGitHabit: boolean;
}

export function choose(options: MergeOptions, config: Config): MergeChoices {
  const { target, branch, message } = options;
  assertUsableMessage(message);
  const commit = options.commit ?? config.get("merge.commit");
  return {
    target,
    branch,
    message,
    commit,
    squash: commit && (options.squash ?? config.get("merge.squash")),
    stage: options.stage ?? config.get("commit.stage"),
    rebase: options.rebase ?? config.get("merge.rebase"),
    ff: options.ff ?? config.get("merge.ff"),
    remove: options.remove ?? config.get("merge.remove"),
    hooks: options.hooks ?? config.get("merge.verify"),
    mayBeGitHabit: branch === undefined && options.squash !== false && options.commit !== false,
  };
}
