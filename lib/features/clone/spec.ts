import { FORMAT, type Spec } from "../../cli/spec.ts";

export const CLONE = {
  yieldsToCustom: true,
  brief: "Clone a repository into a folder that holds all its worktrees",
  details: "The folder gets a bare .git and the default branch's worktree. Later worktrees go beside that one. " +
    "None of the project's commands run.",
  args: [
    { name: "url", brief: "Anything that `git clone` takes", required: true, complete: "folders" },
    { name: "folder", brief: "A new or empty folder (default: the repository's name)", complete: "folders" },
  ],
  flags: { cd: { negatable: true, brief: "Leave the shell where it is" }, format: FORMAT },
  examples: [
    ["wt clone git@example.com:team/app.git", "Make and enter app/main"],
    ["wt clone https://example.com/team/app.git ~/code/shop", "Choose the folder"],
  ],
} as const satisfies Spec;
