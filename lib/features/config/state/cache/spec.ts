import { FORMAT, type Spec } from "../../../../cli/spec.ts";

const GET = {
  brief: "Print the path of each file",
  flags: { format: FORMAT },
  examples: [["wt config state cache", "See where the files are"]],
} as const satisfies Spec;

export const CACHE = {
  brief: "What wt has worked out and can work out again",
  fallback: "get",
  commands: {
    get: GET,
    list: GET,
    clear: { brief: "Delete the cache", examples: [["wt config state cache clear", "Free the space"]] },
  },
} as const satisfies Spec;
