import { DRY_RUN, FORMAT, HOOKS, type Spec } from "../../../cli/spec.ts";

export const STEP_PRUNE = {
  readsAhead: true,
  brief: "Remove the worktrees and branches that are merged",
  details: "Entries whose folder is gone go too. Dirty, locked and young worktrees stay.",
  flags: {
    "min-age": {
      value: "time",
      brief: "Leave what is younger than this, such as 0s or 2d (default: 1h, or 1d under compat)",
    },
    foreground: { brief: "Delete the files before returning" },
    hooks: HOOKS,
    "dry-run": DRY_RUN,
    format: FORMAT,
  },
  examples: [["wt step prune --dry-run", "See what would go"]],
} as const satisfies Spec;
