import { FORMAT, type Spec } from "../../cli/command.ts";

export const CONFLICTS = {
  brief: "Tell which worktrees will collide when they are merged",
  details: "Uncommitted and untracked work counts, and each worktree is checked against the default branch too. " +
    "A pair is a conflict, or an overlap if it changes the same files and merges cleanly. Nothing is changed.",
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
    ["wt conflicts", "See every colliding pair, and a landing order"],
    ["wt conflicts @ --check", "Fail if this worktree conflicts with another"],
  ],
  readsAhead: true,
  needsRefs: () => true,
  yieldsToCustom: true,
} as const satisfies Spec;

export const COMPARE = {
  brief: "Show the diff between two worktrees as they are on disk",
  details: "Uncommitted and untracked files count; ignored ones do not. A branch without a worktree stands for its " +
    "tip. One name compares the current worktree with it. With none, wt picks the only other worktree, or asks.",
  args: [
    { name: "a", complete: "branches", brief: "The old side or, alone, the new side" },
    { name: "b", complete: "branches", brief: "The new side" },
  ],
  flags: {
    stat: { brief: "Show only how much each file differs" },
    "name-only": { brief: "Show only the names of the files that differ" },
  },
  contradicts: { "--stat": ["--name-only"] },
  trailing: "Compare only these paths, relative to the current folder",
  examples: [
    ["wt compare try-a try-b --stat", "See where two attempts differ"],
    ["wt compare try-b -- src", "Compare this worktree's src with that of try-b"],
  ],
  yieldsToCustom: true,
} as const satisfies Spec;
