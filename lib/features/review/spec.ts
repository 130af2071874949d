import { FORMAT, type Spec } from "../../cli/spec.ts";

export const REVIEW = {
  yieldsToCustom: true,
  brief: "Comment on a branch's change or on a plan, in the browser",
  details: "The comments are printed for an agent to act on. It exits with 0 for approval and 3 for changes.",
  args: [{ name: "subject", brief: "A branch, or a Markdown file (default: this worktree)", complete: "reviewable" }],
  flags: {
    target: {
      value: "ref",
      complete: "branches",
      brief: "Measure the branch against this (default: the default branch)",
    },
    open: { negatable: true, brief: "Only print the page's address" },
    list: { brief: "Show the finished reviews" },
    show: { value: "id", brief: "Print a finished review again" },
    format: FORMAT,
  },
  contradicts: { "--list": ["--show", "--target", "<subject>"], "--show": ["--target", "<subject>"] },
  ignores: { "--list": ["--open", "--no-open"], "--show": ["--open", "--no-open"] },
  examples: [["wt review", "Review everything on this branch"], ["wt review plan.md", "Review a plan"]],
} as const satisfies Spec;
