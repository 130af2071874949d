import type { Spec } from "../../../cli/spec.ts";

export const CONFIG_CREATE = {
  brief: "Write a commented example config, unless there is one",
  flags: { project: { brief: "Write the project's .config/wt.toml instead of your own file" } },
  examples: [["wt config create --project", "Start the project's hooks from an example"]],
} as const satisfies Spec;
