import { type Flag, FORMAT, type Input, type Spec } from "../../../cli/spec.ts";

export const BRANCH = {
  value: "branch",
  complete: "branches",
  brief: "This branch instead of the current one",
} as const satisfies Flag;

/** Each state command takes some of these flags. */
export type StateInput = Input<
  { brief: string; flags: { branch: typeof BRANCH; format: typeof FORMAT; all: { brief: string } } }
>;

export const STATE = {
  brief: "Read and change what wt stores in the repository",
  fallback: "get",
  commands: {
    get: {
      brief: "Show all stored state",
      flags: { format: { ...FORMAT, choices: ["text", "table", "json"] } },
      examples: [["wt config state get", "See what is stored"]],
    },
    clear: {
      brief: "Clear the stored branches, markers, variables, cache and logs, after asking",
      details: "Undo records, reviews, the trash and all refs stay.",
      examples: [["wt config state clear --yes", "Without asking"]],
    },
  },
} as const satisfies Spec;
