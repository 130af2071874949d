import type { Context } from "./context.ts";
import type { Input, Spec } from "./spec.ts";

export type { Context, Input };

/** Returns the exit code, or nothing for success. */
export type Run<S extends Spec = Spec> = (input: Input<S>, context: Context) => Promise<number | void> | number | void;

/** What a `command.ts` exports as `run`: a function or, for a spec with subcommands, one for each. */
type Runs<S extends Spec> = S extends { commands: infer Specs extends Record<string, Spec> }
  ? { [Name in keyof Specs]: Runs<Specs[Name]> }
  : Run<S>;

export interface Command extends Spec {
  run?: Run;
  commands?: Readonly<Record<string, Command>>;
  /** Its heading in its parent's help. */
  group?: string;
}

function join(spec: Spec, load: () => Promise<unknown>): Command {
  if (!spec.commands) return { ...spec, run: async (input, context) => (await load() as Run)(input, context) };
  const commands = Object.entries(spec.commands)
    .map(([name, child]) => [name, join(child, async () => (await load() as Record<string, unknown>)[name])]);
  return { ...spec, commands: Object.fromEntries(commands) };
}

/** Joins a spec to the code that runs it, which is loaded only then. */
export function bind<S extends Spec>(spec: S, load: () => Promise<{ run: Runs<NoInfer<S>> }>): Command {
  return join(spec, async () => (await load()).run);
}

/** Adds the subcommands that have folders of their own. */
export function nest(parent: Command, commands: Record<string, Command>): Command {
  return { ...parent, commands: { ...parent.commands, ...commands } };
}

export function grouped(group: string, commands: Record<string, Command>): Record<string, Command> {
  return Object.fromEntries(Object.entries(commands).map(([name, command]) => [name, { ...command, group }]));
}

export function subcommand(parent: Command, name: string | undefined): Command | undefined {
  return name !== undefined && Object.hasOwn(parent.commands ?? {}, name) ? parent.commands?.[name] : undefined;
}
