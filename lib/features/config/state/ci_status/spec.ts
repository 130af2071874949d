import { FORMAT, type Spec } from "../../../../cli/spec.ts";
import { BRANCH } from "../spec.ts";

export const CI_STATUS = {
  brief: "The CI status of branches",
  fallback: "get",
  commands: {
    get: {
      brief: "Print a branch's CI status, looking it up unless it is cached",
      flags: { branch: BRANCH, format: FORMAT },
      examples: [["wt config state ci-status", "See whether this branch passes"]],
    },
    clear: {
      brief: "Forget the cached CI status",
      flags: {
        branch: { ...BRANCH, brief: "For this branch" },
        all: { brief: "For every branch, which is also the default" },
      },
      contradicts: { "--all": ["--branch"] },
      examples: [["wt config state ci-status clear", "Have the next lookup ask again"]],
    },
  },
} as const satisfies Spec;
