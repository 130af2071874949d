import { FORMAT, type Spec } from "../../../../cli/spec.ts";
import { BRANCH } from "../spec.ts";

export const VARS = {
  brief: "A branch's own variables, which templates read as vars.<key>",
  fallback: "get",
  commands: {
    get: {
      readsAhead: true,
      brief: "Print a variable",
      args: [{ name: "key", brief: "Its name; without one, all are listed" }],
      flags: { branch: BRANCH, format: FORMAT },
      examples: [["wt config state vars get port", "Read one of the current branch's"]],
    },
    set: {
      readsAhead: true,
      brief: "Set variables",
      args: [{ name: "key=value", brief: "A name of letters, digits and -, and any text", required: true, many: true }],
      flags: { branch: BRANCH },
      examples: [["wt config state vars set env=staging port=4000", "Set two for the current branch"]],
    },
    list: {
      readsAhead: true,
      brief: "Print a branch's variables",
      flags: { branch: BRANCH, format: FORMAT },
      examples: [["wt config state vars list --format=json", "For scripts"]],
    },
    clear: {
      readsAhead: true,
      brief: "Remove variables",
      args: [{ name: "key", brief: "Their names", many: true }],
      flags: { branch: BRANCH, all: { brief: "Remove all of the branch's variables" } },
      examples: [["wt config state vars clear env port", "Remove two from the current branch"]],
    },
  },
} as const satisfies Spec;
