import { DRY_RUN, FORMAT, type Spec } from "../../cli/spec.ts";

export const TAKE = {
  yieldsToCustom: true,
  brief: "Bring files, hunks or a commit from another worktree",
  details: "The result is staged, not committed. A named file comes as the source has it on disk; " +
    "of a folder, or with no paths, comes what the source changed since the merge base.",
  args: [
    { name: "source", brief: "A worktree or branch", required: true, complete: "branches" },
    { name: "paths", brief: "Files, folders or git pathspecs", many: true, complete: "files" },
  ],
  flags: {
    patch: { short: "p", brief: "Choose hunks" },
    commit: { value: "rev", brief: "Take one commit's change; HEAD is the source's" },
    force: { short: "f", brief: "Overwrite uncommitted work" },
    "dry-run": DRY_RUN,
    format: FORMAT,
  },
  // Git asks about hunks on stdout.
  contradicts: { "--patch": ["--format=json"] },
  examples: [
    ["wt take try-2 src/parser.ts", "Take one file, with its uncommitted edits"],
    ["wt take try-2 -p", "Choose among all its changes"],
    ["wt take try-2 --commit HEAD~1", "Take its last commit but one"],
  ],
} as const satisfies Spec;
