import { FORMAT, type Spec } from "../../cli/command.ts";
import { HOOKS } from "../merge/spec.ts";

const ARRIVAL_FLAGS = {
  base: {
    short: "b",
    value: "ref",
    complete: "branches",
    brief: "Where the new branch starts (default: the default branch)",
  },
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
    "A worktree is named by its branch or its path. `@` is the current one, `^` the default branch, `-` the previous.",
  args: [{
    name: "branch",
    brief: "Branch, path, shortcut, pr:N or mr:N (default: open the picker)",
    complete: "branches",
  }],
  trailing: "Arguments for the --execute command",
  flags: {
    create: { short: "c", brief: "Create the branch" },
    ...ARRIVAL_FLAGS,
    branches: { brief: "In the picker, include branches without a worktree" },
    remotes: { brief: "In the picker, include remote branches" },
    prs: { brief: "In the picker, include open pull requests" },
  },
  examples: [
    ["wt switch", "Choose a worktree, with previews"],
    ["wt switch -c topic", "Start a branch in its own worktree"],
    ["wt switch pr:123", "Check out a pull request"],
    ["wt switch -", "Go back to the previous worktree"],
    ["wt switch -c login -x claude -- 'Fix the login'", "Start an agent in a new worktree"],
  ],
} as const satisfies Spec;

export const CREATE = {
  yieldsToCustom: true,
  brief: "Start work from a few words, with dependencies installed",
  details: "A first word such as fix or docs is the branch's prefix; otherwise that is feature. " +
    "A branch that exists is reused. Dependencies are installed by lock file, unless a creation hook is configured.",
  args: [{ name: "words", brief: "What the work is about", required: true, many: true }],
  trailing: SWITCH.trailing,
  flags: {
    create: { short: "c", brief: "Fail if the branch exists" },
    ...ARRIVAL_FLAGS,
    install: { negatable: true, brief: "Install no dependencies" },
  },
  examples: [
    ["wt create fix login error", "Make and enter fix/login-error"],
    ["wt create auth system --carry", "Move what you have begun to feature/auth-system"],
  ],
} as const satisfies Spec;
