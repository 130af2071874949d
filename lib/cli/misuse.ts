// What wt says about a command line that it cannot make sense of.
import { UsageError } from "../system/errors.ts";
import { didYouMean, nearest, shellQuote } from "../system/text.ts";
import type { Command } from "./command.ts";
import { usageOf } from "./help.ts";
import { everyCommand, GLOBAL_FLAGS } from "./spec.ts";

/** What git and other tools call wt's commands. */
const OTHER_NAMES: ReadonlyMap<string, string> = new Map([
  ["add", "switch --create"],
  ["new", "switch --create"],
  ["cd", "switch"],
  ["checkout", "switch"],
  ["ls", "list"],
  ["status", "list"],
  ["rm", "remove"],
  ["delete", "remove"],
  ["mv", "rename"],
  ["move", "rename"],
  ["redo", "undo --redo"],
  ["continue", "merge --continue"],
  ["abort", "merge --abort"],
  ["version", "--version"],
]);

function nameOf(path: readonly string[]): string {
  return ["wt", ...path].join(" ");
}

function suggest(path: readonly string[]): string {
  return `Did you mean \`${nameOf(path)}\`? `;
}

function misuse(message: string, path: readonly string[], advice: string = ""): UsageError {
  return new UsageError(message, `${advice}See \`${nameOf(path)} --help\`.`);
}

function showUsage(command: Command, path: readonly string[]): string {
  return `Write it as \`${usageOf(command, path)}\`. `;
}

/** The one command elsewhere in the table that has this name, as `wt step prune` for `wt prune`. */
function namesake(word: string, root: Command): string[] | undefined {
  const paths = everyCommand(root).map(([path]) => path).filter((path) => path.at(-1) === word);
  const shortest = paths.filter((path) => paths.every(({ length }) => path.length <= length));
  return shortest.length === 1 ? shortest[0] : undefined;
}

/** `custom` holds the names of the aliases and extensions. */
export function unknownCommand(word: string, command: Command, path: string[], custom: string[]): UsageError {
  if (word.startsWith("-")) return unknownFlag(word.replace(/=.*/s, ""), command, path);
  const known = [...Object.keys(command.commands ?? {}), ...custom];
  const meant = path.length === 0 ? OTHER_NAMES.get(word)?.split(" ") ?? namesake(word, command) : undefined;
  const advice = meant ? suggest(meant) : didYouMean(word, known);
  return misuse(`${nameOf(path)} has no command ${shellQuote(word)}`, path, advice);
}

export function unknownFlag(word: string, command: Command, path: string[]): UsageError {
  const known = Object.entries({ ...command.flags, ...GLOBAL_FLAGS })
    .flatMap(([flag, { negatable }]) => negatable ? [`--${flag}`, `--no-${flag}`] : [`--${flag}`])
    // Whoever writes --no-force does not mean --force.
    .filter((flag) => flag !== word.replace(/^--no-/, "--"));
  const otherwise = !command.run
    ? "A command's own flags follow its name. "
    : command.trailing
    ? showUsage(command, path)
    : "";
  const isFormat = command.flags?.format?.choices?.some((choice) => word === `--${choice}`);
  const close = isFormat
    ? `Did you mean --format=${word.slice(2)}? `
    : word.startsWith("--")
    ? didYouMean(word, known)
    : "";
  return misuse(`${nameOf(path)} has no flag ${word}`, path, close || otherwise);
}

export function extraArgument(word: string, command: Command, path: string[]): UsageError {
  const meant = nearest(word, Object.keys(command.commands ?? {}));
  const advice = meant
    ? suggest([...path, meant])
    : command.onExtraArgument
    ? `${command.onExtraArgument} `
    : showUsage(command, path);
  return misuse(`${nameOf(path)} does not expect the argument ${JSON.stringify(word)}`, path, advice);
}

export function missingArgument(name: string, command: Command, path: string[]): UsageError {
  const example = command.examples?.[0]?.[0];
  const advice = example ? `For example: \`${example}\`. ` : showUsage(command, path);
  return misuse(`${nameOf(path)} needs <${name}>`, path, advice);
}
