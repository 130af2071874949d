import { HOOK_TYPES, type HookType } from "../../config/settings.ts";
import { bind, type Command, DRY_RUN, FORMAT, type Spec } from "../../cli/command.ts";

export const HOOK_SHOW = {
  brief: "Show the configured hooks, and which need approval",
  args: [{ name: "type", brief: "Only this hook", choices: HOOK_TYPES }],
  flags: { expanded: { brief: "Fill in the templates for the current worktree" }, format: FORMAT },
  examples: [["wt hook show --expanded", "Read what would run here"]],
} as const satisfies Spec;

export const HOOK_RUN = {
  brief: "Run a hook",
  details: "It runs in the current worktree. --KEY=VALUE sets a variable that a template uses, or else joins `args`.",
  args: [{
    name: "names",
    brief: "Only these commands: `test`, `user:test`, or `project:` for all of the project's",
    many: true,
  }],
  flags: {
    "dry-run": DRY_RUN,
    foreground: { brief: "Wait for a background hook, and show its output" },
    var: { value: "key=value", repeatable: true, brief: "Set a template variable" },
  },
  trailing: "Given to the templates as `args`",
  openFlags: true,
} as const satisfies Spec;

const MOMENTS: Readonly<Record<HookType, string>> = {
  "pre-switch": "before a switch",
  "post-create": "right after a worktree is made",
  "pre-start": "before a new worktree is used",
  "post-start": "after pre-start, in the background",
  "post-switch": "after a switch, in the background",
  "pre-commit": "before a commit",
  "post-commit": "after a commit, in the background",
  "pre-merge": "before a merge",
  "post-merge": "after a merge",
  "pre-remove": "before a worktree is removed",
  "post-remove": "after a removal, in the background",
};

function hookCommand(type: HookType): Command {
  return {
    ...bind(HOOK_RUN, () => import("./command.ts"), "runHook"),
    brief: `Run the hook that comes ${MOMENTS[type]}`,
    examples: [[`wt hook ${type} --dry-run`, "See what it would run"], [`wt hook ${type} user:`, "Run only your own"]],
  };
}

export const HOOK_COMMAND: Command = {
  brief: "Show and run hooks",
  commands: {
    show: bind(HOOK_SHOW, () => import("./show.ts"), "runHookShow"),
    ...Object.fromEntries(HOOK_TYPES.map((type) => [type, hookCommand(type)])),
  },
  examples: [...HOOK_SHOW.examples, ["wt hook pre-merge test", "Run one of the checks that guard a merge"]],
};

export const APPROVALS_ADD = {
  brief: "Review the project's commands, and remember the approval",
  details: "Here --yes stores the approval, which it does for no other command.",
  flags: { all: { brief: "Also review those that are already approved" } },
  examples: [["wt config approvals add", "Approve now, so that nothing asks later"]],
} as const satisfies Spec;

export const APPROVALS_CLEAR = {
  brief: "Forget this project's approvals",
  flags: {
    global: { brief: "Those of every project" },
    stale: { brief: "Only those that are no longer in the project file" },
  },
  contradicts: { "--global": ["--stale"] },
  examples: [["wt config approvals clear --stale", "Drop approvals of commands that are gone"]],
} as const satisfies Spec;

export const APPROVALS_LIST = {
  brief: "Show which of the project's commands are approved",
  flags: { format: FORMAT },
  examples: [["wt config approvals list", "See what would ask"]],
} as const satisfies Spec;

export const APPROVALS_COMMAND: Command = {
  brief: "Manage approval of the project's commands",
  fallback: "list",
  commands: {
    add: bind(APPROVALS_ADD, () => import("../config/approvals/command.ts"), "runApprovalsAdd"),
    clear: bind(APPROVALS_CLEAR, () => import("../config/approvals/command.ts"), "runApprovalsClear"),
    list: bind(APPROVALS_LIST, () => import("../config/approvals/command.ts"), "runApprovalsList"),
  },
};
