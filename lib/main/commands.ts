import { bind, type Command, grouped, nest } from "../cli/command.ts";
import { AGENT } from "../features/agent/spec.ts";
import { CLONE } from "../features/clone/spec.ts";
import { COMPARE } from "../features/compare/spec.ts";
import { ALIAS } from "../features/config/alias/spec.ts";
import { APPROVALS } from "../features/config/approvals/spec.ts";
import { CONFIG_CREATE } from "../features/config/create/spec.ts";
import { PLUGINS } from "../features/config/plugins/spec.ts";
import { SHELL_SETUP } from "../features/config/shell/spec.ts";
import { CONFIG_SHOW } from "../features/config/show/spec.ts";
import { CONFIG } from "../features/config/spec.ts";
import { CACHE } from "../features/config/state/cache/spec.ts";
import { CI_STATUS } from "../features/config/state/ci_status/spec.ts";
import { DEFAULT_BRANCH } from "../features/config/state/default_branch/spec.ts";
import { HINTS } from "../features/config/state/hints/spec.ts";
import { PROFILE } from "../features/config/state/logs/profile/spec.ts";
import { LOGS } from "../features/config/state/logs/spec.ts";
import { MARKER } from "../features/config/state/marker/spec.ts";
import { PREVIOUS_BRANCH } from "../features/config/state/previous_branch/spec.ts";
import { STATE } from "../features/config/state/spec.ts";
import { VARS } from "../features/config/state/vars/spec.ts";
import { CONFIG_UPDATE } from "../features/config/update/spec.ts";
import { CONFLICTS } from "../features/conflicts/spec.ts";
import { CREATE } from "../features/create/spec.ts";
import { DOCTOR } from "../features/doctor/spec.ts";
import { HOOK } from "../features/hook/spec.ts";
import { LIST } from "../features/list/spec.ts";
import { STATUSLINE } from "../features/list/statusline/spec.ts";
import { MERGE } from "../features/merge/spec.ts";
import { REMOVE } from "../features/remove/spec.ts";
import { RENAME } from "../features/rename/spec.ts";
import { REVIEW } from "../features/review/spec.ts";
import { STEP_COMMIT } from "../features/step/commit/spec.ts";
import { STEP_COPY_IGNORED } from "../features/step/copy_ignored/spec.ts";
import { STEP_DIFF } from "../features/step/diff/spec.ts";
import { STEP_EVAL } from "../features/step/eval/spec.ts";
import { STEP_FOR_EACH } from "../features/step/for_each/spec.ts";
import { STEP_PROMOTE } from "../features/step/promote/spec.ts";
import { STEP_PRUNE } from "../features/step/prune/spec.ts";
import { STEP_PUSH } from "../features/step/push/spec.ts";
import { STEP_REBASE } from "../features/step/rebase/spec.ts";
import { STEP_RELOCATE } from "../features/step/relocate/spec.ts";
import { STEP_RESTACK } from "../features/step/restack/spec.ts";
import { STEP } from "../features/step/spec.ts";
import { STEP_SQUASH } from "../features/step/squash/spec.ts";
import { STEP_TETHER } from "../features/step/tether/spec.ts";
import { SWITCH } from "../features/switch/spec.ts";
import { TAKE } from "../features/take/spec.ts";
import { UNDO } from "../features/undo/spec.ts";

const STEPS = {
  commit: bind(STEP_COMMIT, () => import("../features/step/commit/command.ts")),
  squash: bind(STEP_SQUASH, () => import("../features/step/squash/command.ts")),
  rebase: bind(STEP_REBASE, () => import("../features/step/rebase/command.ts")),
  push: bind(STEP_PUSH, () => import("../features/step/push/command.ts")),
  restack: bind(STEP_RESTACK, () => import("../features/step/restack/command.ts")),
  eval: bind(STEP_EVAL, () => import("../features/step/eval/command.ts")),
  diff: bind(STEP_DIFF, () => import("../features/step/diff/command.ts")),
  "for-each": bind(STEP_FOR_EACH, () => import("../features/step/for_each/command.ts")),
  prune: bind(STEP_PRUNE, () => import("../features/step/prune/command.ts")),
  tether: bind(STEP_TETHER, () => import("../features/step/tether/command.ts")),
  "copy-ignored": bind(STEP_COPY_IGNORED, () => import("../features/step/copy_ignored/command.ts")),
  promote: bind(STEP_PROMOTE, () => import("../features/step/promote/command.ts")),
  relocate: bind(STEP_RELOCATE, () => import("../features/step/relocate/command.ts")),
};

const STATES = {
  "default-branch": bind(DEFAULT_BRANCH, () => import("../features/config/state/default_branch/command.ts")),
  marker: bind(MARKER, () => import("../features/config/state/marker/command.ts")),
  vars: bind(VARS, () => import("../features/config/state/vars/command.ts")),
  "ci-status": bind(CI_STATUS, () => import("../features/config/state/ci_status/command.ts")),
  "previous-branch": bind(PREVIOUS_BRANCH, () => import("../features/config/state/previous_branch/command.ts")),
  hints: bind(HINTS, () => import("../features/config/state/hints/command.ts")),
  cache: bind(CACHE, () => import("../features/config/state/cache/command.ts")),
  logs: nest(bind(LOGS, () => import("../features/config/state/logs/command.ts")), {
    profile: bind(PROFILE, () => import("../features/config/state/logs/profile/command.ts")),
  }),
};

const SETTINGS = {
  show: bind(CONFIG_SHOW, () => import("../features/config/show/command.ts")),
  create: bind(CONFIG_CREATE, () => import("../features/config/create/command.ts")),
  update: bind(CONFIG_UPDATE, () => import("../features/config/update/command.ts")),
  shell: bind(SHELL_SETUP, () => import("../features/config/shell/command.ts")),
  approvals: bind(APPROVALS, () => import("../features/config/approvals/command.ts")),
  alias: bind(ALIAS, () => import("../features/config/alias/command.ts")),
  state: nest(bind(STATE, () => import("../features/config/state/command.ts")), STATES),
  plugins: bind(PLUGINS, () => import("../features/config/plugins/command.ts")),
};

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
      switch: bind(SWITCH, () => import("../features/switch/command.ts")),
      create: bind(CREATE, () => import("../features/create/command.ts")),
      list: nest(bind(LIST, () => import("../features/list/command.ts")), {
        statusline: bind(STATUSLINE, () => import("../features/list/statusline/command.ts")),
      }),
      merge: bind(MERGE, () => import("../features/merge/command.ts")),
      remove: bind(REMOVE, () => import("../features/remove/command.ts")),
      rename: bind(RENAME, () => import("../features/rename/command.ts")),
      undo: bind(UNDO, () => import("../features/undo/command.ts")),
    }),
    ...grouped("Working in parallel", {
      agent: bind(AGENT, () => import("../features/agent/command.ts")),
      conflicts: bind(CONFLICTS, () => import("../features/conflicts/command.ts")),
      compare: bind(COMPARE, () => import("../features/compare/command.ts")),
      take: bind(TAKE, () => import("../features/take/command.ts")),
      review: bind(REVIEW, () => import("../features/review/command.ts")),
    }),
    ...grouped("Scripting and set-up", {
      clone: bind(CLONE, () => import("../features/clone/command.ts")),
      step: nest(STEP, STEPS),
      hook: bind(HOOK, () => import("../features/hook/command.ts")),
      config: nest(CONFIG, SETTINGS),
      doctor: bind(DOCTOR, () => import("../features/doctor/command.ts")),
    }),
  },
  examples: [
    ['wt agent start fix typo -p "Mend the README"', "Start an agent in a new worktree"],
    ["wt merge --help", "Read about one command"],
  ],
};
