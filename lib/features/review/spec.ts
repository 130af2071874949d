import { FORMAT, type Spec } from "../../cli/spec.ts";

export const REVIEW = {
  yieldsToCustom: true,
  brief: "Comment on a branch's change or on a plan, in the browser",
  details:
    "The comments are printed for an agent to act on. The next review shows them beside what has changed since. " +
    "It exits with 0 for approval, 3 for changes, and 4 if --send did not reach the agent.",
  args: [{ name: "subject", brief: "A branch, or a Markdown file (default: this worktree)", complete: "reviewable" }],
  flags: {
    target: {
      value: "ref",
      complete: "branches",
      brief: "Measure the branch against this (default: the default branch)",
    },
    send: { brief: "Also hand the result to the branch's agent" },
    whole: { brief: "Begin with the whole change, not with what is new since the last review" },
    open: { negatable: true, brief: "Only print the page's address" },
    list: { brief: "Show the finished reviews" },
    show: { value: "id", brief: "Print a finished review again" },
    format: FORMAT,
  },
  contradicts: { "--list": ["--show", "--send", "--target", "<subject>"], "--show": ["--target", "<subject>"] },
  ignores: { "--list": ["--open", "--no-open", "--whole"], "--show": ["--open", "--no-open", "--whole"] },
  examples: [
    ["wt review", "Review everything on this branch"],
    ["wt review search-2 --send", "Review an agent's work, and give it the comments"],
    ["wt review --whole", "See all of it again in a later round"],
    ["wt review plan.md", "Review a plan, in a repository or not"],
    ["wt review --show <id> --send", "Send a finished review"],
  ],
} as const satisfies Spec;
