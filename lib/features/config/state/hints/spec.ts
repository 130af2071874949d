import { FORMAT, type Spec } from "../../../../cli/spec.ts";

export const HINTS = {
  brief: "The one-time hints that Worktrunk has noted as shown",
  fallback: "get",
  commands: {
    get: {
      brief: "Print their names",
      flags: { format: FORMAT },
      examples: [["wt config state hints", "See which were shown"]],
    },
    clear: {
      brief: "Forget that they were shown",
      args: [{ name: "name", brief: "Only this one" }],
      examples: [["wt config state hints clear worktree-path", "Forget one"]],
    },
  },
} as const satisfies Spec;
