// Config files whose hooks and aliases log their variables, through the stand-in `note`.
import type { Dice } from "../laws/dice.ts";

export const HOOK_TYPES = ["switch", "start", "commit", "merge", "remove"].flatMap((event) => [
  `pre-${event}`,
  `post-${event}`,
]);
export const ALIASES = ["ship", "tidy"];

export const VARIABLES = [
  ...["branch", "worktree_path", "worktree_name", "commit", "short_commit", "upstream"],
  ...["repo", "repo_path", "owner", "remote_repo", "primary_worktree_path", "default_branch", "remote", "remote_url"],
  "cwd",
];
const HOOK_VARIABLES = ["base", "base_worktree_path", "target", "target_worktree_path", "hook_type", "hook_name"];

function note(dice: Dice, label: string, variables: string[]): string {
  const values = [...VARIABLES, ...variables, "vars.port"].map((name) => `${name}={{ ${name} | default('unset') }}`);
  return JSON.stringify(
    `note ${label} ${values.join(" ")} args= {{ args | default('') }}${dice.oneIn(20) ? "; exit 3" : ""}`,
  );
}

/** A string, a table or a pipeline. What may run at once has labels that differ only after the `/`. */
function commands(dice: Dice, label: string, variables: string[]): string {
  const one = (suffix: string) => note(dice, label + suffix, variables);
  return dice.weighted<() => string>([
    [3, () => one("")],
    [1, () => `{ first = ${one("/first")} }`],
    [1, () => `{ first = ${one("/first")}, second = ${one("/second")} }`],
    [1, () => `[{ first = ${one("+first")} }, { second = ${one("+second")} }]`],
  ])();
}

function hooksAndAliases(dice: Dice, source: string): string[] {
  const rarity = dice.pick([1, 2, 4]);
  return [
    ...HOOK_TYPES.filter(() => dice.oneIn(rarity)).map((type) =>
      `${type} = ${commands(dice, `${type}:${source}`, HOOK_VARIABLES)}`
    ),
    ...ALIASES.filter(() => !dice.oneIn(3)).map((name) =>
      `aliases.${name} = ${commands(dice, `alias:${source}`, dice.maybe(2, "zone"))}`
    ),
  ];
}

const PATH_TEMPLATES = [
  "../trees/{{ branch | sanitize }}",
  "{{ repo_path }}/../trees/{{ branch }}",
  "{{ repo_path }}/.worktrees/{{ branch | sanitize_hash }}",
];

export const SETTINGS = [
  "merge.squash = false",
  "merge.commit = false",
  "merge.rebase = false",
  "merge.remove = false",
  "merge.ff = false",
  "merge.verify = false",
  'commit.stage = "tracked"',
  "remove.delete-branch = false",
  "switch.cd = false",
  "list.branches = true",
  "list.remotes = true",
  "list.json-schema = 1",
  'step.copy-ignored.exclude = ["*.log"]',
];

export function userConfig(dice: Dice, isBare: boolean): string[] {
  const beside = isBare && !dice.oneIn(4) ? "../repo.{{ branch | sanitize }}" : undefined;
  const template = dice.oneIn(5) ? dice.pick(PATH_TEMPLATES) : beside;
  return [
    'commit.generation.command = "llm"',
    ...template ? [`worktree-path = "${template}"`] : [],
    ...SETTINGS.filter(() => dice.oneIn(16)),
    ...dice.oneIn(4) ? [] : hooksAndAliases(dice, "user"),
  ];
}

/** Its labels name `version`, to tell which worktree's file was read. */
export function projectConfig(dice: Dice, version: string): string[] {
  return [
    ...dice.maybe(8, 'step.copy-ignored.exclude = ["build/"]'),
    ...hooksAndAliases(dice, `project-${version}`),
  ];
}
