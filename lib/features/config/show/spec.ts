import { FORMAT, type Spec } from "../../../cli/spec.ts";

export const CONFIG_SHOW = {
  brief: "Show each config file, with its contents and problems",
  details: "It exits with 1 if a file has an error, after showing everything. Warnings do not count.",
  flags: { full: { brief: "Also run the doctor's checks" }, format: FORMAT },
  examples: [["wt config show", "Where settings come from"]],
} as const satisfies Spec;
