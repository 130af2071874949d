import { DRY_RUN, FORMAT, type Spec } from "../../../cli/spec.ts";

export const STEP_RELOCATE = {
  readsAhead: true,
  brief: "Move worktrees to where worktree-path puts them",
  details: "Uncommitted work moves along, and the shell follows. Locked and detached worktrees are skipped.",
  args: [{ name: "branches", brief: "Worktrees to move (default: all)", many: true, complete: "worktrees" }],
  flags: {
    commit: { brief: "Commit uncommitted work before moving" },
    clobber: { brief: "Rename whatever blocks a target to a backup" },
    "dry-run": DRY_RUN,
    format: FORMAT,
  },
  examples: [["wt step relocate --dry-run", "See what a new worktree-path would move"]],
} as const satisfies Spec;
