import type { Spec } from "../../cli/spec.ts";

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
  onExtraArgument: "It compares two worktrees. Paths go after `--`.",
  examples: [
    ["wt compare try-a try-b --stat", "See where two attempts differ"],
    ["wt compare try-b -- src", "Compare this worktree's src with that of try-b"],
  ],
  yieldsToCustom: true,
} as const satisfies Spec;
