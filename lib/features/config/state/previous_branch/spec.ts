import { FORMAT, type Spec } from "../../../../cli/spec.ts";

export const PREVIOUS_BRANCH = {
  brief: "Where `wt switch -` goes",
  fallback: "get",
  commands: {
    get: {
      brief: "Print the previous branch",
      flags: { format: FORMAT },
      examples: [["wt config state previous-branch", "For scripts"]],
    },
    set: {
      brief: "Choose the previous branch, until the next switch",
      args: [{ name: "branch", brief: "The branch that `-` stands for", required: true, complete: "branches" }],
      examples: [["wt config state previous-branch set topic", "Have `wt switch -` go to topic"]],
    },
    clear: {
      brief: "Forget the previous branch",
      examples: [["wt config state previous-branch clear", "Leave `-` without a meaning"]],
    },
  },
} as const satisfies Spec;
