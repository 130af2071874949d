import { DRY_RUN, FORMAT, type Spec } from "../../../cli/spec.ts";

export const STEP_RESTACK = {
  readsAhead: true,
  yieldsToCustom: true,
  brief: "Rebase a stacked branch, and those above it, onto its base",
  details: "A branch is stacked if it was made with --base <local branch>. One that has no base stays where it is.",
  args: [{ name: "branch", brief: "Where to begin (default: the current branch)", complete: "branches" }],
  flags: {
    all: { brief: "Restack every stacked branch" },
    "dry-run": DRY_RUN,
    format: FORMAT,
  },
  contradicts: { "--all": ["<branch>"] },
  examples: [
    ["wt step restack", "After changing this branch, bring along those above it"],
    ["wt step restack --all --dry-run", "See which branches have fallen behind their bases"],
  ],
} as const satisfies Spec;
