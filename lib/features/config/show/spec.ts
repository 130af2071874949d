import { FORMAT, type Spec } from "../../../cli/spec.ts";

export const CONFIG_SHOW = {
  brief: "Show each config file, with its contents and problems",
  flags: { full: { brief: "Also run the doctor's checks" }, format: FORMAT },
  examples: [["wt config show", "Where settings come from"]],
} as const satisfies Spec;
