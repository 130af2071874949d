import { DRY_RUN, FORMAT, HOOKS, MESSAGE, type Spec, STAGE } from "../../cli/spec.ts";

export const MERGE = {
  readsAhead: true,
  needsRefs: () => true,
  brief: "Land this branch on the target, then remove its worktree",
  details: "Commits, squashes, rebases, fast-forwards the target and cleans up. It never fetches or pushes.",
  args: [{ name: "target", brief: "Local branch to land on (default: the default branch)", complete: "branches" }],
  flags: {
    squash: { negatable: true, brief: "Keep the branch's commits" },
    commit: { negatable: true, brief: "Neither commit nor squash; needs a clean worktree" },
    rebase: { negatable: true, brief: "Fail if the branch is behind the target" },
    remove: { negatable: true, brief: "Keep the worktree and the branch" },
    ff: { negatable: true, brief: "Make a merge commit" },
    hooks: HOOKS,
    stage: STAGE,
    message: MESSAGE,
    branch: {
      short: "b",
      value: "name",
      complete: "worktrees",
      brief: "Land this worktree instead of the current one; a prefix such as feature/ may be left out",
    },
    "dry-run": DRY_RUN,
    format: FORMAT,
  },
  ignores: { "--no-commit": ["--squash", "--stage", "--message"] },
  examples: [
    ["wt merge", "Squash into the default branch and clean up"],
    ["wt merge develop --no-squash", "Land each commit on develop"],
  ],
} as const satisfies Spec;
