import { FORMAT, type Spec } from "../../../cli/spec.ts";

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
