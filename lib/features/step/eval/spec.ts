import { FORMAT, type Spec } from "../../../cli/spec.ts";

export const STEP_EVAL = {
  readsAhead: true,
  brief: "Print a template, rendered for this worktree",
  args: [{ name: "template", brief: "The template", required: true }],
  flags: { "dry-run": { brief: "Also list the variables" }, format: FORMAT },
  examples: [["wt step eval '{{ branch | hash_port }}'", "Print this branch's port"]],
} as const satisfies Spec;
