import { bind, type Command, grouped } from "../cli/command.ts";
import { CONFIG_COMMAND, DOCTOR } from "../features/config/show/spec.ts";
import { COMPARE, CONFLICTS } from "../features/conflicts/spec.ts";
import { MERGE, REMOVE } from "../features/merge/spec.ts";
import { HOOK_COMMAND } from "../features/hook/spec.ts";
import { LIST_COMMAND } from "../features/list/spec.ts";
import { RENAME } from "../features/rename/spec.ts";
import { REVIEW } from "../features/review/spec.ts";
import { STEP_COMMAND } from "../features/step/commit/spec.ts";
import { CREATE, SWITCH } from "../features/switch/spec.ts";
import { TAKE } from "../features/take/spec.ts";
import { UNDO } from "../features/undo/spec.ts";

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
      switch: bind(SWITCH, () => import("../features/switch/command.ts"), "runSwitch"),
      create: bind(CREATE, () => import("../features/create/command.ts"), "runCreate"),
      list: LIST_COMMAND,
      merge: bind(MERGE, () => import("../features/merge/command.ts"), "runMerge"),
      remove: bind(REMOVE, () => import("../features/remove/command.ts"), "runRemove"),
      rename: bind(RENAME, () => import("../features/rename/command.ts"), "runRename"),
      undo: bind(UNDO, () => import("../features/undo/command.ts"), "runUndo"),
    }),
    ...grouped("Working in parallel", {
      conflicts: bind(CONFLICTS, () => import("../features/conflicts/command.ts"), "runConflicts"),
      compare: bind(COMPARE, () => import("../features/compare/command.ts"), "runCompare"),
      take: bind(TAKE, () => import("../features/take/command.ts"), "runTake"),
      review: bind(REVIEW, () => import("../features/review/command.ts"), "runReview"),
    }),
    ...grouped("Scripting and set-up", {
      step: STEP_COMMAND,
      hook: HOOK_COMMAND,
      config: CONFIG_COMMAND,
      doctor: bind(DOCTOR, () => import("../features/doctor/command.ts"), "runDoctor"),
    }),
  },
  examples: [
    ["wt switch -c fix -x claude", "Start an agent in a new worktree"],
    ["wt merge --help", "Read about one command"],
  ],
};
