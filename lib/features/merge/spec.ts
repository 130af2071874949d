import { STAGE_MODES } from "../../config/settings.ts";
import { DRY_RUN, type Flag, FORMAT, type Spec } from "../../cli/command.ts";

export const STAGE = {
  choices: STAGE_MODES,
  brief: "Which uncommitted changes go in (default: commit.stage, or all)",
} as const satisfies Flag;
export const MESSAGE = { short: "m", value: "text", brief: "Use this commit message" } as const satisfies Flag;

export const HOOKS = { negatable: true, brief: "Run no hooks" } as const satisfies Flag;

export const MERGE = {
  readsAhead: true,
  needsRefs: () => true,
  brief: "Land this branch on the target, then remove its worktree",
  details: "Commits, squashes, rebases, fast-forwards the target and cleans up. It never fetches or pushes.",
  args: [{ name: "target", brief: "Local branch to land on (default: the default branch)", complete: "branches" }],
  flags: {
    squash: { negatable: true, brief: "Keep the branch's commits" },
    commit: { negatable: true, brief: "Neither commit nor squash; needs a clean worktree" },
    rebase: { negatable: true, brief: "Fail if the branch is behind the target" },
    remove: { negatable: true, brief: "Keep the worktree and the branch" },
    ff: { negatable: true, brief: "Make a merge commit" },
    hooks: HOOKS,
    stage: STAGE,
    message: MESSAGE,
    branch: { value: "name", complete: "worktrees", brief: "Land this worktree instead of the current one" },
    "dry-run": DRY_RUN,
    format: FORMAT,
  },
  ignores: { "--no-commit": ["--squash", "--stage", "--message"] },
  examples: [
    ["wt merge", "Squash into the default branch and clean up"],
    ["wt merge develop --no-squash", "Land each commit on develop"],
  ],
} as const satisfies Spec;

export const REMOVE = {
  readsAhead: true,
  needsRefs: () => true,
  brief: "Remove worktrees, and their branches if they are integrated",
  args: [{
    name: "names",
    brief: "Branches or paths (default: the current worktree)",
    many: true,
    complete: "removable",
  }],
  flags: {
    force: { short: "f", brief: "Remove even with uncommitted work" },
    "force-delete": { short: "D", brief: "Delete the branch even if it is not merged" },
    "delete-branch": { negatable: true, brief: "Keep the branch" },
    hooks: HOOKS,
    foreground: { brief: "Delete the files before returning" },
    reap: { brief: "First end the processes that work there and have no terminal" },
    "dry-run": DRY_RUN,
    format: FORMAT,
  },
  examples: [["wt remove", "Remove this worktree"], ["wt remove -D experiment", "Drop a branch that was never merged"]],
} as const satisfies Spec;
