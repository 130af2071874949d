import { bind, type Command, FORMAT, type Spec } from "../../../cli/command.ts";
import { HOOKS, MESSAGE, STAGE } from "../../merge/spec.ts";
import { STEP_DIFF, STEP_FOR_EACH, STEP_PRUNE, STEP_TETHER } from "../prune/spec.ts";
import { STEP_COPY_IGNORED } from "../copy_ignored/spec.ts";
import { STEP_PROMOTE, STEP_RELOCATE } from "../relocate/spec.ts";

const COMMIT_FLAGS = {
  stage: STAGE,
  message: MESSAGE,
  branch: { short: "b", value: "name", complete: "worktrees", brief: "Work in this worktree, not the current one" },
  hooks: HOOKS,
  "show-prompt": { brief: "Print the prompt for the message, and change nothing" },
  "dry-run": { brief: "Print the prompt and the message, and change nothing" },
  format: FORMAT,
} as const satisfies Spec["flags"];

export const STEP_COMMIT = {
  readsAhead: true,
  brief: "Stage and commit, with a generated message",
  details: "The message comes from commit.generation.command. Without one it names the changed files.",
  flags: COMMIT_FLAGS,
  contradicts: { "--show-prompt": ["--message"] },
  examples: [
    ["wt step commit", "Commit everything"],
    ["wt step commit --stage=none --dry-run", "See the message for what is staged"],
  ],
} as const satisfies Spec;

export const STEP_SQUASH = {
  readsAhead: true,
  brief: "Fold everything since the target into one commit",
  details: "Uncommitted changes go in too. The former tip is kept at refs/wt-backup/<branch>.",
  args: [{ name: "target", brief: "Branch or commit (default: the default branch)", complete: "branches" }],
  flags: COMMIT_FLAGS,
  contradicts: { "--show-prompt": ["--message"] },
  examples: [["wt step squash -m 'Add the login page'", "Make the branch one commit"]],
} as const satisfies Spec;

export const STEP_REBASE = {
  readsAhead: true,
  brief: "Rebase this branch onto the target",
  args: [{ name: "target", brief: "Branch or commit (default: the default branch)", complete: "branches" }],
  flags: { format: FORMAT },
  examples: [["wt step rebase origin/main", "Build on what was last fetched"]],
} as const satisfies Spec;

export const STEP_PUSH = {
  readsAhead: true,
  brief: "Fast-forward the local target, and its worktree, to this branch",
  details: "Nothing is sent to a remote.",
  args: [{ name: "target", brief: "Local branch to move (default: the default branch)", complete: "branches" }],
  flags: { ff: { negatable: true, brief: "Make a merge commit" }, format: FORMAT },
  examples: [["wt step push develop", "Land the commits on develop, and keep working"]],
} as const satisfies Spec;

export const STEP_EVAL = {
  readsAhead: true,
  brief: "Print a template, rendered for this worktree",
  args: [{ name: "template", brief: "The template", required: true }],
  flags: { "dry-run": { brief: "Also list the variables" }, format: FORMAT },
  examples: [["wt step eval '{{ branch | hash_port }}'", "Print this branch's port"]],
} as const satisfies Spec;

export const STEP_COMMAND: Command = {
  brief: "Run one step on its own, such as commit, diff or prune",
  runsAliases: true,
  commands: {
    commit: bind(STEP_COMMIT, () => import("./command.ts"), "runCommit"),
    squash: bind(STEP_SQUASH, () => import("./command.ts"), "runSquash"),
    rebase: bind(STEP_REBASE, () => import("../rebase/command.ts"), "runRebase"),
    push: bind(STEP_PUSH, () => import("../push/command.ts"), "runPush"),
    eval: bind(STEP_EVAL, () => import("../eval/command.ts"), "runEval"),
    diff: bind(STEP_DIFF, () => import("../diff/command.ts"), "runDiff"),
    "for-each": bind(STEP_FOR_EACH, () => import("../for_each/command.ts"), "runForEach"),
    prune: bind(STEP_PRUNE, () => import("../prune/command.ts"), "runPrune"),
    tether: bind(STEP_TETHER, () => import("../tether/command.ts"), "runTether"),
    "copy-ignored": bind(STEP_COPY_IGNORED, () => import("../copy_ignored/command.ts"), "runCopyIgnored"),
    promote: bind(STEP_PROMOTE, () => import("../promote/command.ts"), "runPromote"),
    relocate: bind(STEP_RELOCATE, () => import("../relocate/command.ts"), "runRelocate"),
  },
};
