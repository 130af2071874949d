import type { Spec } from "../../../cli/spec.ts";

export const CONFIG_CREATE = {
  brief: "Write a commented example config, unless there is one",
  flags: {
    project: { brief: "Write the project's .config/wt.toml instead of your own file" },
    local: { brief: "Write .config/wt.local.toml, your private settings for this project, and have git ignore it" },
  },
  contradicts: { "--local": ["--project"] },
  examples: [
    ["wt config create --project", "Start the project's hooks from an example"],
    ["wt config create --local", "Add hooks that only you have"],
  ],
} as const satisfies Spec;
