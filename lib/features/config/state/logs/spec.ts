import { FORMAT, type Spec } from "../../../../cli/spec.ts";

const GET = {
  brief: "Print the path of each file",
  flags: { format: FORMAT },
  examples: [["wt config state logs", "See where the files are"]],
} as const satisfies Spec;

export const LOGS = {
  brief: "The output of background hooks, the log of commands, and what -vv wrote",
  fallback: "get",
  commands: {
    get: GET,
    list: GET,
    clear: { brief: "Delete the logs", examples: [["wt config state logs clear", "Free the space"]] },
  },
} as const satisfies Spec;
