import { DRY_RUN, FORMAT, type Spec } from "../../cli/spec.ts";
import { HOOK_TYPES, type HookType } from "../../config/settings.ts";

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

function specOf(type: HookType): Spec {
  return {
    ...HOOK_RUN,
    brief: `Run the hook that comes ${MOMENTS[type]}`,
    examples: [[`wt hook ${type} --dry-run`, "See what it would run"], [`wt hook ${type} user:`, "Run only your own"]],
  };
}

export const HOOK = {
  brief: "Show and run hooks",
  commands: { show: HOOK_SHOW, ...Object.fromEntries(HOOK_TYPES.map((type) => [type, specOf(type)])) },
  examples: [...HOOK_SHOW.examples, ["wt hook pre-merge test", "Run one of the checks that guard a merge"]],
} as const satisfies Spec;
