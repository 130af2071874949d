import { DRY_RUN, FORMAT, type Spec } from "../../cli/spec.ts";

export const UNDO = {
  yieldsToCustom: true,
  brief: "Reverse the last operation",
  details: "It brings back branches, worktrees and uncommitted files, and refuses if that would lose newer work.",
  args: [{ name: "id", brief: "An operation from --list (default: the newest)" }],
  flags: {
    redo: { brief: "Take back the last undo; with --list, show what can be redone" },
    partial: { brief: "Reverse what can be, and leave what newer work is in the way of" },
    list: { brief: "Show what can be undone, and the space that it takes" },
    forget: { brief: "Drop the records of all operations, or of the one named, and their backups" },
    "dry-run": DRY_RUN,
    format: FORMAT,
  },
  contradicts: { "--list": ["--forget", "<id>"], "--forget": ["--redo", "--partial"] },
  ignores: { "--list": ["--dry-run", "--partial"] },
  examples: [["wt undo", "Take back the last merge or removal"], ["wt undo --redo", "Have it after all"], [
    "wt undo --list",
    "See what can be undone",
  ]],
} as const satisfies Spec;
