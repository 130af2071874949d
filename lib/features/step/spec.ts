import type { Spec } from "../../cli/spec.ts";

export const STEP = {
  brief: "Run one step on its own, such as commit, diff or prune",
  runsAliases: true,
} as const satisfies Spec;
