import { FORMAT, type Spec } from "../../../cli/spec.ts";

export const STEP_FOR_EACH = {
  readsAhead: true,
  brief: "Run a command in every worktree",
  details: "Each argument is a template, and the variables arrive as JSON on stdin. A failure does not stop the rest.",
  flags: {
    jobs: { short: "j", value: "count", brief: "Run this many at once, with labelled output" },
    format: FORMAT,
  },
  trailing: "A shell command, or a program and its arguments",
  needsTrailing: true,
  examples: [
    ["wt step for-each -- git status --short", "See what is uncommitted everywhere"],
    ["wt step for-each -j 4 -- 'npm ci && npm test'", "Test four worktrees at a time"],
  ],
} as const satisfies Spec;
