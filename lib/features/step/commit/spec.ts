import { FORMAT, HOOKS, MESSAGE, type Spec, STAGE } from "../../../cli/spec.ts";

export const STEP_COMMIT = {
  readsAhead: true,
  brief: "Stage and commit, with a generated message",
  details: "The message comes from commit.generation.command. Without one it names the changed files.",
  flags: {
    stage: STAGE,
    message: MESSAGE,
    branch: { short: "b", value: "name", complete: "worktrees", brief: "Work in this worktree, not the current one" },
    hooks: HOOKS,
    "show-prompt": { brief: "Print the prompt for the message, and change nothing" },
    "dry-run": { brief: "Print the prompt and the message, and change nothing" },
    format: FORMAT,
  },
  contradicts: { "--show-prompt": ["--message"] },
  examples: [
    ["wt step commit", "Commit everything"],
    ["wt step commit --stage=none --dry-run", "See the message for what is staged"],
  ],
} as const satisfies Spec;
