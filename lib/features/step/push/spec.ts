import { FORMAT, type Spec } from "../../../cli/spec.ts";

export const STEP_PUSH = {
  readsAhead: true,
  brief: "Fast-forward the local target, and its worktree, to this branch",
  details: "Nothing is sent to a remote.",
  args: [{ name: "target", brief: "Local branch to move (default: the default branch)", complete: "branches" }],
  flags: { ff: { negatable: true, brief: "Make a merge commit" }, format: FORMAT },
  examples: [["wt step push develop", "Land the commits on develop, and keep working"]],
} as const satisfies Spec;
