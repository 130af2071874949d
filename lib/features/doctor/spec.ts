import { CMD, FORMAT, type Spec } from "../../cli/spec.ts";

export const DOCTOR = {
  brief: "Check the set-up, by starting each real shell",
  details:
    "Each shell runs your own start-up files, for 10 s at most. The exit code is 1 if a check or your shell fails.",
  yieldsToCustom: true,
  flags: { cmd: CMD, format: FORMAT },
  examples: [["wt doctor", "Find out why the shell does not follow"]],
} as const satisfies Spec;
