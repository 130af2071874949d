import { HOOK_TYPES } from "./settings.ts";

export interface OlderKey {
  today: string;
  /** The older key asked the opposite question. */
  inverted?: boolean;
}

/** Config keys and tables, by their dotted path. */
export const OLDER_KEYS: ReadonlyMap<string, OlderKey> = new Map<string, OlderKey>([
  ...HOOK_TYPES.map((type): [string, OlderKey] => [`${type}-command`, { today: type }]),
  ["pre-create", { today: "pre-start" }],
  ["commit-generation", { today: "commit.generation" }],
  ["path-template", { today: "worktree-path" }],
  ["select", { today: "switch.picker" }],
  ["ci.platform", { today: "forge.platform" }],
  ["merge.no-ff", { today: "merge.ff", inverted: true }],
  ["switch.no-cd", { today: "switch.cd", inverted: true }],
]);

/** Keys that no longer have an effect. */
export const RETIRED_KEYS: readonly string[] = ["list.task-timeout-ms", "switch.picker.timeout-ms"];

/** Beside `command`, this once held its arguments. */
export const OLDER_COMMAND_ARGUMENTS = "commit.generation.args";

export const OLDER_VARIABLES: ReadonlyMap<string, string> = new Map([
  ["repo_root", "repo_path"],
  ["worktree", "worktree_path"],
  ["main_worktree", "repo"],
  ["main_worktree_path", "primary_worktree_path"],
  ["commits", "commit_details"],
]);

/** `| plus: 1000`, which is `| plus(1000)` today. */
export const OLDER_PLUS_FILTER = /(\|\s*plus)\s*:\s*(-?\d+)/g;

/** The leading words of a command line. */
export const OLDER_COMMANDS: ReadonlyMap<string, string> = new Map([
  ["select", "switch"],
  ["beta select", "switch"],
  ["beta commit", "step commit"],
  ["beta squash", "step squash"],
  ["beta push", "step push"],
  ["beta rebase", "step rebase"],
  ["beta run-hook", "hook"],
  ["beta ask-approvals", "config approvals add"],
  ["hook approvals", "config approvals"],
  ["config init", "config create"],
  ["hook pre-create", "hook pre-start"],
  ...HOOK_TYPES.map((type): [string, string] => [`hook ${type}-command`, `hook ${type}`]),
]);

/** Flags, wherever the command has no flag of that name today. */
export const OLDER_FLAGS: readonly { older: string; today: string; commands?: readonly string[] }[] = [
  { older: "--no-verify", today: "--no-hooks" },
  { older: "--verify", today: "--hooks" },
  { older: "--force", today: "--yes", commands: ["switch", "merge"] },
  { older: "--claude-code", today: "--format=claude-code", commands: ["list statusline"] },
];
