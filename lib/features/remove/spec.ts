import { DRY_RUN, FORMAT, HOOKS, type Spec } from "../../cli/spec.ts";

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
