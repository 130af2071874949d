import { DRY_RUN, FORMAT, type Spec } from "../../../cli/command.ts";

export const STEP_PROMOTE = {
  readsAhead: true,
  brief: "Swap a branch into the main worktree",
  details: "Ignored files go with their branch. Both worktrees must be clean. An interrupted swap is settled first.",
  args: [{
    name: "branch",
    brief: "Branch to swap in (default: the current one or, in the main worktree, the default branch)",
    complete: "worktrees",
  }],
  flags: { format: FORMAT },
  examples: [
    ["wt step promote feature", "Have feature in the main worktree"],
    ["wt step promote ^", "Put the default branch back"],
  ],
} as const satisfies Spec;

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
