import { STAGE_MODES } from "../config/settings.ts";

/** Where a shell finds the candidates for a value. */
export type Candidates =
  | "branches"
  | "worktrees"
  | "removable"
  | "reviewable"
  | "aliases"
  | "agents"
  | "files"
  | "folders";

export interface Flag {
  brief: string;
  short?: string;
  /** The placeholder of the value that it takes. */
  value?: string;
  /** The values that it takes. */
  choices?: readonly string[];
  complete?: Candidates;
  /** Values that Tab offers, though others are allowed. */
  suggests?: readonly string[];
  /** Also has a `--no-` form, and is `undefined` when neither is given. `brief` describes the `--no-` form. */
  negatable?: true;
  repeatable?: true;
}

export interface Argument {
  name: string;
  brief: string;
  required?: true;
  many?: true;
  choices?: readonly string[];
  complete?: Candidates;
}

export type GivenFlag = [name: string, value?: string];

/** By flag, what clashes with it. Each is written as `--list`, `--no-commit`, `--format=json` or `<argument>`. */
export type Clashes = Readonly<Record<string, readonly string[]>>;

/** Everything that parsing, help, completions and the reference know about a command. */
export interface Spec {
  brief: string;
  details?: string;
  args?: readonly Argument[];
  flags?: Readonly<Record<string, Flag>>;
  /** What the words after `--` are for. Without it they are ordinary arguments. */
  trailing?: string;
  needsTrailing?: true;
  /** The advice for one argument too many, where the usual cause is known. */
  onExtraArgument?: string;
  /** Combinations that are refused. */
  contradicts?: Clashes;
  /** What a flag leaves without effect, which gets a warning. */
  ignores?: Clashes;
  /** Unknown `--key=value` flags are collected instead of refused. */
  openFlags?: true;
  /** Command lines, each with what it does. */
  examples?: readonly (readonly [string, string])[];
  /** Git starts reading the repository while the command's code loads. */
  readsAhead?: true;
  /** Whether this command line is sure to need the branches, which are then read ahead too. */
  needsRefs?(given: { flags: readonly GivenFlag[]; args: readonly string[] }): boolean;
  /** Not one of Worktrunk's commands, so an alias or extension of the same name wins. */
  yieldsToCustom?: true;
  commands?: Readonly<Record<string, Spec>>;
  /** The subcommand that runs when none is named. */
  fallback?: string;
  /** Configured aliases count among its subcommands and, at the top, so do `wt-<name>` programs. */
  runsAliases?: true;
}

type ValueOf<F> = F extends { repeatable: true } ? string[]
  : F extends { choices: readonly (infer Choice)[] } ? Choice
  : F extends { value: string } ? string
  : boolean;

type Camel<Name> = Name extends `${infer First}-${infer Rest}` ? `${First}${Capitalize<Camel<Rest>>}` : Name & string;

/** A parsed command line. Its flags are named as the options of an operation are: `--dry-run` is `dryRun`. */
export interface Input<S extends Spec = Spec> {
  flags: { [Name in keyof S["flags"] as Camel<Name>]?: ValueOf<S["flags"][Name]> };
  args: string[];
  /** The words after `--`. */
  trailing: string[];
  openFlags: string[];
  /** The command's own words, such as `["hook", "pre-merge"]`. */
  path: string[];
}

/** Finds a flag by its long name or, if it has one, its `no-` form. */
export function flagNamed(flags: Spec["flags"], name: string): Flag | undefined {
  return Object.entries(flags ?? {}).find(([own, { negatable }]) => name === own || (negatable && name === `no-${own}`))
    ?.[1];
}

export function takesValue(flag: Flag): boolean {
  return flag.value !== undefined || flag.choices !== undefined;
}

/** A command and all beneath it, each with its words. */
export function everyCommand<S extends Spec>(command: S, path: string[] = []): [string[], S][] {
  return [
    [path, command],
    ...Object.entries(command.commands ?? {}).flatMap(([name, child]) => everyCommand(child as S, [...path, name])),
  ];
}

export const GLOBAL_FLAGS: Readonly<Record<string, Flag>> = {
  C: { short: "C", value: "path", complete: "folders", brief: "Run as if started in this directory" },
  config: { value: "file", complete: "files", brief: "Use this user config file" },
  "config-set": { value: "toml", repeatable: true, brief: "Override a setting, such as list.full=true" },
  yes: { short: "y", brief: "Answer yes to every question, for this run only" },
  verbose: { short: "v", brief: "Show commands and variables; -vv also writes a report" },
  help: { short: "h", brief: "Show help" },
  version: { short: "V", brief: "Show the version" },
};

// The flags that mean the same in several commands.
export const FORMAT = { choices: ["text", "json"], brief: "Output format" } as const satisfies Flag;
export const DRY_RUN = { brief: "Show what would happen, and change nothing" } as const satisfies Flag;
export const HOOKS = { negatable: true, brief: "Run no hooks" } as const satisfies Flag;
export const CMD = { value: "name", brief: "The command's name, if it is not wt" } as const satisfies Flag;
export const MESSAGE = { short: "m", value: "text", brief: "Use this commit message" } as const satisfies Flag;
export const STAGE = {
  choices: STAGE_MODES,
  brief: "Which uncommitted changes go in (default: commit.stage, or all)",
} as const satisfies Flag;
