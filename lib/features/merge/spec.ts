import { DRY_RUN, FORMAT, HOOKS, MESSAGE, type Spec, STAGE } from "../../cli/spec.ts";

const OF_A_NEW_MERGE = [
  ...["squash", "commit", "rebase", "remove", "ff", "hooks"].flatMap((name) => [`--${name}`, `--no-${name}`]),
  ...["--stage", "--message", "--all", "--dry-run", "<target>"],
];

export const MERGE = {
  readsAhead: true,
  needsRefs: () => true,
  brief: "Land this branch on the target, then remove its worktree",
  details: "Commits, squashes, rebases, fast-forwards the target and cleans up. It never fetches or pushes. " +
    "Of several branches, one that conflicts or fails is put back and skipped, and the exit code is then 1.",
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
      repeatable: true,
      brief: "Land this worktree instead of the current one; a prefix such as feature/ may be left out",
    },
    all: { brief: "Land every worktree that has work and no working agent" },
    continue: { brief: "Go on after a conflict, with the same options" },
    abort: { brief: "Put back the state from before a merge that has stopped" },
    "dry-run": DRY_RUN,
    format: FORMAT,
  },
  contradicts: {
    "--all": ["--branch", "--message"],
    "--continue": [...OF_A_NEW_MERGE, "--abort"],
    "--abort": OF_A_NEW_MERGE,
  },
  ignores: { "--no-commit": ["--squash", "--stage", "--message"] },
  examples: [
    ["wt merge", "Squash into the default branch and clean up"],
    ["wt merge develop --no-squash", "Land each commit on develop"],
    ["wt merge --all", "Land all finished work, in the suggested order"],
    ["wt merge --continue", "Finish once a conflict is resolved"],
  ],
} as const satisfies Spec;
