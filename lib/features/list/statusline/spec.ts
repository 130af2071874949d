import type { Spec } from "../../../cli/spec.ts";

export const STATUSLINE = {
  brief: "Print the current worktree's status as one line",
  details: `It does not wait for the network: CI status comes from the cache, which is renewed in the background.
With compat = "worktrunk" it waits for the renewal. Outside a repository the line is empty.`,
  flags: {
    format: { choices: ["table", "json", "claude-code"], brief: "Output format; claude-code reads JSON on stdin" },
    "claude-code": { brief: "The older spelling of --format=claude-code" },
  },
  examples: [["wt list statusline", "For a prompt"], ["wt list statusline --format=claude-code", "For Claude Code"]],
} as const satisfies Spec;
