import { FORMAT, type Spec } from "../../cli/spec.ts";

export const RENAME = {
  yieldsToCustom: true,
  brief: "Rename a branch and move its worktree",
  details: "Its marker, vars and upstream go with it.",
  args: [
    { name: "old", brief: "The branch to rename (default: the current one)", complete: "branches" },
    { name: "new", brief: "Its new name", required: true },
  ],
  flags: { format: FORMAT },
  examples: [["wt rename fix/login", "Rename this branch"], ["wt rename try-1 search", "Rename another"]],
} as const satisfies Spec;
