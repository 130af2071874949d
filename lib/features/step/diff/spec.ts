import type { Spec } from "../../../cli/spec.ts";

export const STEP_DIFF = {
  readsAhead: true,
  brief: "Show everything since the merge base, committed or not",
  details: "Untracked files are included. The index is left as it is.",
  args: [{ name: "target", brief: "Branch or commit (default: the default branch)", complete: "branches" }],
  flags: {
    branch: { short: "b", value: "name", complete: "branches", brief: "Show this branch, not the current one" },
  },
  trailing: "Arguments for git diff",
  examples: [["wt step diff -- --stat", "List the files that a merge would bring"]],
} as const satisfies Spec;
