import { FORMAT, type Spec } from "../../../cli/spec.ts";

export const APPROVALS_ADD = {
  brief: "Review the project's commands, and remember the approval",
  details: "Here --yes stores the approval, which it does for no other command.",
  flags: { all: { brief: "Also review those that are already approved" } },
  examples: [["wt config approvals add", "Approve now, so that nothing asks later"]],
} as const satisfies Spec;

export const APPROVALS_CLEAR = {
  brief: "Forget this project's approvals",
  flags: {
    global: { short: "g", brief: "Those of every project" },
    stale: { brief: "Only those that are no longer in the project file" },
  },
  contradicts: { "--global": ["--stale"] },
  examples: [["wt config approvals clear --stale", "Drop approvals of commands that are gone"]],
} as const satisfies Spec;

export const APPROVALS_LIST = {
  brief: "Show which of the project's commands are approved",
  flags: { format: FORMAT },
  examples: [["wt config approvals list", "See what would ask"]],
} as const satisfies Spec;

export const APPROVALS = {
  brief: "Manage approval of the project's commands",
  fallback: "list",
  commands: { add: APPROVALS_ADD, clear: APPROVALS_CLEAR, list: APPROVALS_LIST },
} as const satisfies Spec;
