import { DRY_RUN, FORMAT, type Spec } from "../../../cli/spec.ts";

export const STEP_COPY_IGNORED = {
  readsAhead: true,
  brief: "Copy ignored files, such as dependencies and .env, from another worktree",
  details: "A .worktreeinclude in the source narrows the choice, and step.copy-ignored.exclude leaves things out.",
  flags: {
    from: { value: "name", complete: "worktrees", brief: "Worktree to copy from (default: the primary one)" },
    to: { value: "name", complete: "worktrees", brief: "Worktree to copy to (default: the current one)" },
    force: { brief: "Replace files that exist, unless they are tracked" },
    "require-include": { brief: "Copy nothing unless the source has a .worktreeinclude" },
    "dry-run": DRY_RUN,
    format: FORMAT,
  },
  onExtraArgument: "Name a worktree with --from or --to. A .worktreeinclude file chooses the files.",
  examples: [
    ["wt step copy-ignored", "Start with the primary worktree's dependencies and caches"],
    ["wt step copy-ignored --from api --force", "Refresh them from the worktree of api"],
  ],
} as const satisfies Spec;
