import { DRY_RUN, FORMAT, type Spec } from "../../../cli/command.ts";
import { HOOKS } from "../../merge/spec.ts";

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

export const STEP_PRUNE = {
  readsAhead: true,
  brief: "Remove the worktrees and branches that are merged",
  details: "Entries whose folder is gone go too. Dirty, locked and young worktrees stay.",
  flags: {
    "min-age": { value: "time", brief: "Leave what is younger than this, such as 0s or 2d (default: 1h)" },
    foreground: { brief: "Delete the files before returning" },
    hooks: HOOKS,
    "dry-run": DRY_RUN,
    format: FORMAT,
  },
  examples: [["wt step prune --dry-run", "See what would go"]],
} as const satisfies Spec;

export const STEP_TETHER = {
  readsAhead: true,
  brief: "Run a command, and end it when the worktree disappears",
  details: "Its whole process group gets TERM, then KILL three seconds later.",
  trailing: "A shell command, or a program and its arguments",
  needsTrailing: true,
  examples: [["wt step tether -- npm run dev", "Serve for as long as this worktree exists"]],
} as const satisfies Spec;
