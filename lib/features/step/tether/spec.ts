import type { Spec } from "../../../cli/spec.ts";

export const STEP_TETHER = {
  readsAhead: true,
  brief: "Run a command, and end it when the worktree disappears",
  details: "Its whole process group gets TERM, then KILL three seconds later.",
  trailing: "A shell command, or a program and its arguments",
  needsTrailing: true,
  examples: [["wt step tether -- npm run dev", "Serve for as long as this worktree exists"]],
} as const satisfies Spec;
