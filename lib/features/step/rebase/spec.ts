import { FORMAT, type Spec } from "../../../cli/spec.ts";

export const STEP_REBASE = {
  readsAhead: true,
  brief: "Rebase this branch onto the target",
  args: [{ name: "target", brief: "Branch or commit (default: the default branch)", complete: "branches" }],
  flags: { format: FORMAT },
  examples: [["wt step rebase origin/main", "Build on what was last fetched"]],
} as const satisfies Spec;
