import { FORMAT, HOOKS, type Spec } from "../../cli/spec.ts";

export const ARRIVAL_FLAGS = {
  base: {
    short: "b",
    value: "ref",
    complete: "branches",
    brief: "Where the new branch starts (default: the default branch)",
  },
  path: { value: "folder", complete: "folders", brief: "Put a new worktree here, whatever worktree-path says" },
  carry: { brief: "Move the uncommitted work to the new branch, which then starts from here" },
  execute: { short: "x", value: "command", brief: "Then run this shell command there" },
  clobber: { brief: "Rename a stale folder at the worktree's path to a backup" },
  cd: { negatable: true, brief: "Stay in this directory" },
  hooks: HOOKS,
  format: FORMAT,
} as const satisfies Spec["flags"];

export const SWITCH = {
  readsAhead: true,
  needsRefs: ({ flags, args }) => args.length === 0 || flags.some(([name]) => name === "create"),
  brief: "Go to a branch's worktree, creating it if needed",
  details:
    "A worktree is named by its branch, a part of that, or its path. `@` is the current one, `^` the default branch, `-` the previous.",
  args: [{
    name: "branch",
    brief: "Branch, path, shortcut, pr:N or mr:N (default: open the picker)",
    complete: "branches",
  }],
  trailing: "Arguments for the --execute command",
  onExtraArgument: "It takes one name. `wt create` makes one of several words, and --base says where a branch starts.",
  flags: {
    create: { short: "c", brief: "Create the branch" },
    ...ARRIVAL_FLAGS,
    global: { brief: "Look in every repository that wt has been used in" },
    branches: { brief: "In the picker, include branches without a worktree" },
    remotes: { brief: "In the picker, include remote branches" },
    prs: { brief: "In the picker, include open pull requests" },
  },
  contradicts: { "--global": ["--carry", "--branches", "--remotes", "--prs"] },
  examples: [
    ["wt switch", "Choose a worktree, with previews"],
    ["wt switch -c topic", "Start a branch in its own worktree"],
    ["wt switch pr:123", "Check out a pull request"],
    ["wt switch --global shop:topic", "Go to a worktree of another repository"],
    ["wt switch -", "Go back to the previous worktree"],
    ["wt switch -c login -x claude -- 'Fix the login'", "Start an agent in a new worktree"],
  ],
} as const satisfies Spec;
