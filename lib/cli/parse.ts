import { UsageError } from "../system/errors.ts";
import type { Command } from "./command.ts";
import type { Context } from "./context.ts";
import type { Scanned } from "./scan.ts";
import { type Clashes, flagNamed, type GivenFlag, type Input } from "./spec.ts";

/** Of a flag that is given twice, or in both its forms, the last counts: a shell alias may have given the first. */
function valuesOf(given: readonly GivenFlag[], { flags = {} }: Command): Input["flags"] {
  const values: Record<string, unknown> = {};
  for (const [name, value] of given) {
    if (!Object.hasOwn(flags, name)) values[name.slice("no-".length)] = false;
    else values[name] = flags[name]?.repeatable ? [values[name] ?? [], value].flat() : value ?? true;
  }
  for (const [name, { choices }] of Object.entries(flags)) {
    if (!choices || !Object.hasOwn(values, name) || choices.includes(values[name] as string)) continue;
    const given = JSON.stringify(values[name]);
    throw new UsageError(`--${name} cannot be ${given}`, `Choose one of: ${choices.join(", ")}.`);
  }
  return values;
}

function clashesIn(input: Input, command: Command, clashes: Clashes = {}): [string, string][] {
  const given = [
    ...Object.entries<unknown>(input.flags).filter(([, value]) => value !== undefined)
      .flatMap(([name, value]) => value === false ? [`--no-${name}`] : [`--${name}`, `--${name}=${value}`]),
    ...(command.args ?? []).slice(0, input.args.length).map(({ name }) => `<${name}>`),
  ];
  return given.flatMap((flag) =>
    (clashes[flag] ?? []).filter((other) => given.includes(other)).map((other): [string, string] => [flag, other])
  );
}

function checkCombination(input: Input, command: Command, context: Context): void {
  const [clash] = clashesIn(input, command, command.contradicts);
  if (clash) throw new UsageError(`${clash.join(" and ")} contradict each other`, "Leave one of them out.");
  for (const [flag, other] of clashesIn(input, command, command.ignores)) {
    context.report({ kind: "warning", message: `${other} does not apply with ${flag}, and is ignored` });
  }
}

/** Checks the scanned words against the command's spec, and gives them their types. */
export async function parse(command: Command, path: string[], scanned: Scanned, context: Context): Promise<Input> {
  const { args, trailing, openFlags } = scanned;
  const { args: expected = [] } = command;
  const [unknown] = scanned.flags.find(([name]) => !flagNamed(command.flags, name)) ?? [];
  if (unknown !== undefined) {
    throw (await import("./misuse.ts")).unknownFlag(unknown.startsWith("-") ? unknown : `--${unknown}`, command, path);
  }
  const extra = expected.some(({ many }) => many) ? undefined : args[expected.length];
  if (extra !== undefined) throw (await import("./misuse.ts")).extraArgument(extra, command, path);
  const missing = expected.filter(({ required }) => required)[args.length];
  if (missing) throw (await import("./misuse.ts")).missingArgument(missing.name, command, path);
  const input = { flags: valuesOf(scanned.flags, command), args, trailing, openFlags, path };
  checkCombination(input, command, context);
  const camel = (name: string): string => name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  const flags = Object.entries(input.flags).map(([name, value]) => [camel(name), value]);
  return { ...input, flags: Object.fromEntries(flags) };
}
