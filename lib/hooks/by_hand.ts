// What hooks and aliases need when a person starts them, with no operation around them to supply it.
import type { Config } from "../config/config.ts";
import type { Session } from "../config/session.ts";
import type { HookType } from "../config/settings.ts";
import type { Variables } from "../config/template/engine.ts";
import { variablesUsed } from "../config/template/source.ts";
import { findDefaultBranch } from "../git/default_branch.ts";
import { UsageError, WtError } from "../system/errors.ts";
import { command, didYouMean } from "../system/text.ts";
import type { Occasion } from "./hooks.ts";
import type { AuthoredScript } from "./scripts.ts";

/** What was typed after the name of a hook or an alias. */
export interface Words {
  /** `KEY=VALUE`, from `--var`. */
  assignments?: readonly string[];
  /** Arguments, among which `--KEY=VALUE` or `--KEY VALUE` sets a variable if a template uses it. */
  open?: readonly string[];
  /** Arguments, whatever they look like. */
  literal?: readonly string[];
}

function splitAssignment(text: string): [key: string, value: string] | undefined {
  const [, key, value = ""] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  return key === undefined ? undefined : [key.replaceAll("-", "_"), value];
}

/** The variables that the words set, with `args` for the rest. */
export function bindWords(scripts: readonly AuthoredScript[], words: Words): Variables {
  const templates = scripts.flatMap(({ steps }) => steps.flat()).map(({ template }) => template);
  const used = new Set(templates.flatMap((template) => [...variablesUsed(template)]));
  const bound = (words.assignments ?? []).map((text) => {
    const assignment = splitAssignment(text);
    if (assignment) return assignment;
    throw new UsageError(`--var cannot be ${JSON.stringify(text)}`, "Give it as --var KEY=VALUE.");
  });
  const args: string[] = [];
  const open = [...words.open ?? []];
  for (let word = open.shift(); word !== undefined; word = open.shift()) {
    const isSpaced = !word.includes("=") && open.length > 0;
    const assignment = word.startsWith("--")
      ? splitAssignment(word.slice(2) + (isSpaced ? `=${open[0]}` : ""))
      : undefined;
    const binds = assignment && assignment[0] !== "args" && used.has(assignment[0]);
    if (binds) bound.push(assignment);
    else args.push(word);
    if (binds && isSpaced) open.shift();
  }
  return { ...Object.fromEntries(bound), args: [...args, ...words.literal ?? []] };
}

function filtersFor({ author }: AuthoredScript, name: string | undefined): string[] {
  return [...name === undefined ? [] : [name, `${author}:${name}`], `${author}:`];
}

/** Narrows a hook to the commands that are named as `test`, `user:test` or `project:`. No names means all. */
export function selectNamed(
  config: Config,
  type: HookType,
  scripts: AuthoredScript[],
  names: readonly string[],
): AuthoredScript[] {
  const isLenient = config.follows("exit-codes");
  if (names.length === 0 || (isLenient && scripts.length === 0)) return scripts;
  const known = scripts.flatMap((script) => script.steps.flat().flatMap(({ name }) => filtersFor(script, name)));
  const unknown = names.filter((name) => !known.includes(name));
  const misspelt = isLenient ? undefined : unknown.find((name) => name !== "user:" && name !== "project:");
  const missing = unknown.length === names.length ? unknown[0] : misspelt;
  if (missing !== undefined) {
    throw new WtError(
      `${type} has no command ${
        /^(user|project):$/.test(missing) ? `of the ${missing.slice(0, -1)}` : `named ${missing}`
      }`,
      `${didYouMean(missing, known)}${command`wt hook show ${type}`} lists them.`,
    );
  }
  return scripts.map((script) => ({
    ...script,
    steps: script.steps
      .map((step) => step.filter(({ name }) => filtersFor(script, name).some((filter) => names.includes(filter))))
      .filter((step) => step.length > 0),
  })).filter(({ steps }) => steps.length > 0);
}

/** The current worktree, as if it had been switched to from itself, or were to be merged into the default branch. */
export async function occasionHere(session: Session, type: HookType, given: Variables): Promise<Occasion> {
  const { repo, config, current } = session;
  const [trunk, isTheirs] = [await findDefaultBranch(repo), config.follows("hook-variables")];
  const [switches, commits] = [/-(switch|create|start)$/.test(type), type.endsWith("-commit")];
  const base = switches ? current?.branch : isTheirs ? undefined : trunk;
  const target = switches || (isTheirs && !commits) ? current?.branch : trunk;
  const pathOf = (branch: unknown): string | undefined =>
    typeof branch === "string" ? repo.worktreeOf(branch)?.path : undefined;
  const paths = isTheirs
    ? {
      base_worktree_path: switches ? current?.path : undefined,
      target_worktree_path: commits ? undefined : current?.path,
    }
    : { base_worktree_path: pathOf(given.base ?? base), target_worktree_path: pathOf(given.target ?? target) };
  return { subject: current ?? {}, variables: { base, target, ...paths, ...given } };
}
