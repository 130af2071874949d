import type { Spec } from "../../../cli/spec.ts";

export const CONFIG_UPDATE = {
  brief: "Rewrite older spellings in the user and project config",
  details: "Shows the changes and asks first. Comments and everything else in the files stay.",
  flags: { print: { brief: "Print the new text, and change nothing" } },
  examples: [["wt config update", "Review the changes, then make them"]],
} as const satisfies Spec;
