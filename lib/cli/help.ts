import type { Stream } from "../terminal/stream.ts";
import { paint } from "../terminal/style.ts";
import type { Command } from "./command.ts";
import { type Argument, type Flag, GLOBAL_FLAGS } from "./spec.ts";

export type Entry = readonly [term: string, meaning: string];

function argumentTerm({ name, required, many }: Argument): string {
  const term = many ? `${name}...` : name;
  return required ? `<${term}>` : `[${term}]`;
}

export function flagEntries(flags: Readonly<Record<string, Flag>> = {}): Entry[] {
  return Object.entries(flags).map(([name, { short, value, choices, negatable, brief }]) => {
    const forms = [...short ? [`-${short}`] : [], ...name === short ? [] : [`--${negatable ? "no-" : ""}${name}`]].join(
      ", ",
    );
    const placeholder = value ?? choices?.join("|");
    return [
      `${short ? "" : "    "}${forms}${placeholder ? ` <${placeholder}>` : ""}`,
      negatable ? `${brief} (opposite: --${name})` : brief,
    ];
  });
}

export function usageOf(command: Command, path: readonly string[]): string {
  const rest = command.run
    ? [
      ...(command.args ?? []).map(argumentTerm),
      ...command.flags ? ["[flags]"] : [],
      ...command.trailing ? [command.needsTrailing ? "-- args..." : "[-- args...]"] : [],
    ]
    : [command.fallback ? "[command]" : "<command>"];
  return ["wt", ...path, ...rest].join(" ");
}

/** A command's own tables, by heading. */
export function sectionsOf(command: Command): [string, readonly Entry[]][] {
  const args = (command.args ?? []).map((argument): Entry => [
    argumentTerm(argument),
    argument.choices ? `${argument.brief}: ${argument.choices.join(", ")}` : argument.brief,
  ]);
  const groups = Map.groupBy(Object.entries(command.commands ?? {}), ([, { group }]) => group ?? "Commands");
  return [
    ...[...groups].map(([title, commands]): [string, Entry[]] => [
      title,
      commands.map(([name, { brief }]) => [name, name === command.fallback ? `${brief} (the default)` : brief]),
    ]),
    ["Arguments", command.trailing ? [...args, ["-- args...", command.trailing]] : args],
    ["Flags", flagEntries(command.flags)],
  ];
}

const USUAL_COLUMNS = 80;
const MOST_COLUMNS = 100;

/** Breaks the lines that are too long, between words. */
export function wrap(text: string, columns: number = USUAL_COLUMNS): string {
  return text.replace(/.+/g, (line) => {
    const [lastFitting, first] = [line.lastIndexOf(" ", columns), line.indexOf(" ", columns)];
    const end = lastFitting > 0 ? lastFitting : first;
    return line.length <= columns || end < 0 ? line : `${line.slice(0, end)}\n${wrap(line.slice(end + 1), columns)}`;
  });
}

export function formatEntries(entries: readonly Entry[], columns: number = USUAL_COLUMNS): string {
  const width = Math.max(0, ...entries.map(([term]) => term.length).filter((length) => length <= columns * 0.4));
  const margin = `\n${" ".repeat(width + 4)}`;
  return entries.map(([term, meaning]) => {
    const start = term.length > width ? `${term}${margin}` : term.padEnd(width + 2);
    return `  ${start}${wrap(meaning, columns - width - 4).replaceAll("\n", margin)}`;
  }).join("\n");
}

/** A command that only groups others borrows the first example of each. */
function examplesOf(command: Command): readonly Entry[] {
  return command.examples ??
    [...new Set(Object.values(command.commands ?? {}))].flatMap((child) => examplesOf(child).slice(0, 1)).slice(0, 4);
}

export function helpFor(
  command: Command,
  path: readonly string[],
  stream: Stream,
  more: [string, readonly Entry[]][],
): string {
  const columns = Math.min(Math.max(stream.size().columns ?? USUAL_COLUMNS, USUAL_COLUMNS / 2), MOST_COLUMNS);
  const heading = (title: string): string => paint(`${title}:`, "bold", stream.color);
  const sections: [string, readonly Entry[]][] = [
    ...sectionsOf(command),
    ...more,
    ["Examples", examplesOf(command)],
    ["Global flags", flagEntries(GLOBAL_FLAGS)],
  ];
  return [
    wrap(command.brief, columns),
    `${heading("Usage")} ${usageOf(command, path)}`,
    ...command.details ? [wrap(command.details, columns)] : [],
    ...sections.filter(([, entries]) => entries.length > 0)
      .map(([title, entries]) => `${heading(title)}\n${formatEntries(entries, columns)}`),
  ].join("\n\n");
}
