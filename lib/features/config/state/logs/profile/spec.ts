import { FORMAT, type Spec } from "../../../../../cli/spec.ts";

export const PROFILE = {
  brief: "Show where the last command that ran with -vv spent its time",
  args: [{ name: "file", brief: "Another trace.jsonl, or - for stdin", complete: "files" }],
  flags: { format: FORMAT },
  examples: [["wt config state logs profile", "After `wt -vv list`"]],
} as const satisfies Spec;
