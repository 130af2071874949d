import { FORMAT, type Spec } from "../../cli/spec.ts";

export const CONFLICTS = {
  brief: "Tell which worktrees will collide when they are merged",
  details:
    "Uncommitted and untracked work counts, and a worktree's work is what landing it would change on the default branch. " +
    "Two conflict if one would stop once the other has landed, and overlap if they change the same files and both land. " +
    "Nothing is changed.",
  args: [{
    name: "branches",
    many: true,
    complete: "branches",
    brief: "Check these against each other, or one against every worktree (default: every worktree)",
  }],
  flags: {
    check: { brief: "Exit with 1 on a conflict, or if something could not be checked" },
    format: FORMAT,
  },
  examples: [
    ["wt conflicts", "See who collides in which file, and a landing order"],
    ["wt conflicts @ --check", "Fail if this worktree conflicts with another"],
  ],
  readsAhead: true,
  needsRefs: () => true,
  yieldsToCustom: true,
} as const satisfies Spec;
