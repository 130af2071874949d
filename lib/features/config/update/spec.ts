import type { Spec } from "../../../cli/spec.ts";

export const CONFIG_UPDATE = {
  brief: "Rewrite older spellings in the user and project config",
  details: "Shows the changes and asks first. Comments and everything else in the files stay.",
  flags: {
    print: { brief: "Print the new text, and change nothing" },
    output: { value: "path", complete: "files", brief: "Write the new text to this file instead, or with - print it" },
  },
  contradicts: { "--print": ["--output"] },
  examples: [["wt config update", "Review the changes, then make them"]],
} as const satisfies Spec;
