import { FORMAT, type Spec } from "../../../../cli/spec.ts";

export const DEFAULT_BRANCH = {
  brief: "The branch that others are compared with and merged into",
  fallback: "get",
  commands: {
    get: {
      brief: "Print the default branch",
      flags: { format: FORMAT },
      examples: [["wt config state default-branch", "For scripts"]],
    },
    set: {
      brief: "Choose the default branch",
      args: [{ name: "branch", brief: "The new default branch", required: true, complete: "branches" }],
      examples: [["wt config state default-branch set develop", "Merge into develop from now on"]],
    },
    clear: {
      brief: "Forget the default branch, so that it is detected again",
      examples: [["wt config state default-branch clear", "After it was renamed"]],
    },
  },
} as const satisfies Spec;
