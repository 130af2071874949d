import { bind, type Command, grouped } from "../command.ts";
import { CONFIG_COMMAND, DOCTOR } from "./config.ts";
import { COMPARE, CONFLICTS } from "./conflicts.ts";
import { MERGE, REMOVE } from "./core.ts";
import { HOOK_COMMAND } from "./hook.ts";
import { LIST_COMMAND } from "./list.ts";
import { RENAME } from "./rename.ts";
import { REVIEW } from "./review.ts";
import { STEP_COMMAND } from "./step.ts";
import { CREATE, SWITCH } from "./switch.ts";
import { TAKE } from "./take.ts";
import { UNDO } from "./undo.ts";

/** The command table: the single source for parsing, help, completions and the command reference. */
export const ROOT: Command = {
  brief: "Manage git worktrees for parallel work",
  details: `Start here:
  wt config shell install  Once, so that wt can change your shell's directory
  wt switch -c topic       Start a branch in its own worktree, and go there
  wt merge                 Land the work and clean up`,
  runsAliases: true,
  commands: {
    ...grouped("Everyday commands", {
      switch: bind(SWITCH, () => import("../commands/switch.ts"), "runSwitch"),
      create: bind(CREATE, () => import("../commands/create.ts"), "runCreate"),
      list: LIST_COMMAND,
      merge: bind(MERGE, () => import("../commands/merge.ts"), "runMerge"),
      remove: bind(REMOVE, () => import("../commands/remove.ts"), "runRemove"),
      rename: bind(RENAME, () => import("../commands/rename.ts"), "runRename"),
      undo: bind(UNDO, () => import("../commands/undo.ts"), "runUndo"),
    }),
    ...grouped("Working in parallel", {
      conflicts: bind(CONFLICTS, () => import("../commands/conflicts.ts"), "runConflicts"),
      compare: bind(COMPARE, () => import("../commands/compare.ts"), "runCompare"),
      take: bind(TAKE, () => import("../commands/take.ts"), "runTake"),
      review: bind(REVIEW, () => import("../commands/review.ts"), "runReview"),
    }),
    ...grouped("Scripting and set-up", {
      step: STEP_COMMAND,
      hook: HOOK_COMMAND,
      config: CONFIG_COMMAND,
      doctor: bind(DOCTOR, () => import("../commands/doctor.ts"), "runDoctor"),
    }),
  },
  examples: [
    ["wt switch -c fix -x claude", "Start an agent in a new worktree"],
    ["wt merge --help", "Read about one command"],
  ],
};
