// Sorts the words into commands, flags and arguments. It allows global flags anywhere, `-cx claude`, values that are
// empty or start with a dash, and older spellings.
import { OLDER_COMMANDS, OLDER_FLAGS } from "../config/older_spellings.ts";
import { UsageError } from "../system/errors.ts";
import { type Command, subcommand } from "./command.ts";
import { type Flag, flagNamed, type GivenFlag, GLOBAL_FLAGS, takesValue } from "./spec.ts";

/** A name that an alias or an extension may answer to. */
export interface CustomCall {
  name: string;
  /** The global flags before the name. */
  globals: GivenFlag[];
  /** All that follows the name, untouched. */
  words: string[];
  underStep: boolean;
  /** The table has a command of this name, which runs unless an alias or extension has it too. */
  hasBuiltIn: boolean;
}

export interface Route {
  command: Command;
  path: string[];
  globals: GivenFlag[];
  /** What follows the command's own words. */
  words: string[];
  custom?: CustomCall;
}

export interface Scanned {
  flags: GivenFlag[];
  globals: GivenFlag[];
  args: string[];
  trailing: string[];
  openFlags: string[];
}

type Flags = Readonly<Record<string, Flag>>;

function isFlag(word: string): boolean {
  return word.startsWith("-") && word !== "-" && word !== "--";
}

function withValue(name: string, known: Flags, attached: string | undefined, words: string[]): GivenFlag {
  const flag = flagNamed(known, name);
  const written = `${name.length > 1 ? "--" : "-"}${name}`;
  if (flag && takesValue(flag)) {
    if (attached !== undefined || words.length > 0) return [name, attached ?? words.shift()];
    const value = flag.value ?? flag.choices?.join("|");
    throw new UsageError(`${written} needs a value`, `Give it as \`${written} <${value}>\`.`);
  }
  // Otherwise `--yes=no` would count as yes.
  if (attached !== undefined && flag) {
    throw new UsageError(`${written} takes no value`, `Write \`${written}\` alone, or leave it out.`);
  }
  return [name];
}

/** Takes one flag word, and its value if it has one, off the front of `words`. Unknown flags keep their spelling. */
function takeFlags(words: string[], known: Flags): GivenFlag[] {
  const word = words.shift() ?? "";
  const [, name, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
  if (name !== undefined) return [withValue(name, known, attached, words)];
  const given: GivenFlag[] = [];
  for (let position = 1; position < word.length; position++) {
    const [long, flag] = Object.entries(known).find(([, { short }]) => short === word[position]) ?? [];
    if (!long || !flag) return [...given, [`-${word[position]}`]];
    if (takesValue(flag)) {
      return [...given, withValue(long, known, word.slice(position + 1).replace(/^=/, "") || undefined, words)];
    }
    given.push([long]);
  }
  return given;
}

function isGlobal([name]: GivenFlag): boolean {
  return Object.hasOwn(GLOBAL_FLAGS, name);
}

/** Takes the global flags off the front of `words`. */
function takeGlobals(words: string[]): GivenFlag[] {
  const rest = [...words];
  const given = isFlag(words[0] ?? "") ? takeFlags(rest, GLOBAL_FLAGS) : [];
  if (given.length === 0 || !given.every(isGlobal)) return [];
  words.splice(0, words.length - rest.length);
  return [...given, ...takeGlobals(words)];
}

/** Follows the words down the command table, as far as they name commands. */
export function route(root: Command, argv: readonly string[]): Route {
  const words = [...argv];
  const globals = takeGlobals(words);
  if (words[0] === "help") {
    words.shift();
    globals.push(["help"], ...takeGlobals(words));
  }
  // `wt -- undo` reaches the built-in command that an alias or extension hides.
  const builtInOnly = words[0] === "--";
  if (builtInOnly) words.shift();
  for (const [older, today] of OLDER_COMMANDS) {
    const count = older.split(" ").length;
    if (words.slice(0, count).join(" ") === older) words.splice(0, count, ...today.split(" "));
  }
  let command = root;
  const path: string[] = [];
  let custom: CustomCall | undefined;
  while (command.commands) {
    globals.push(...takeGlobals(words));
    const unnamed = (words.length === 0 || isFlag(words[0] ?? "")) && !globals.some(([name]) => name === "help");
    const name = unnamed ? command.fallback : words[0];
    const child = subcommand(command, name);
    const open = command.runsAliases && !builtInOnly;
    if (open && name !== undefined && !name.startsWith("-") && (!child || child.yieldsToCustom)) {
      custom = { name, globals: [...globals], words: words.slice(1), underStep: path.length > 0, hasBuiltIn: !!child };
    }
    if (!child || name === undefined) break;
    if (!unnamed) words.shift();
    path.push(name);
    command = child;
  }
  return { command, path, globals, words, custom };
}

function inTodaysSpelling(word: string, { command, path }: Route): string {
  const own = Object.hasOwn(command.flags ?? {}, word.slice(2));
  const older = OLDER_FLAGS.find(({ older, commands }) =>
    older === word && (commands?.includes(path.join(" ")) ?? true)
  );
  return older && !own ? older.today : word;
}

export function scan(found: Route): Scanned {
  const { command } = found;
  const words = [...found.words];
  const known = { ...GLOBAL_FLAGS, ...command.flags };
  const scanned: Scanned = { flags: [], globals: [...found.globals], args: [], trailing: [], openFlags: [] };
  for (let word = words[0]; word !== undefined; word = words[0]) {
    const name = /^--([^=]+)=/.exec(word)?.[1];
    if (word === "--") scanned[command.trailing ? "trailing" : "args"].push(...words.splice(0).slice(1));
    else if (!isFlag(word)) scanned.args.push(...words.splice(0, 1));
    else if (command.openFlags && name && !Object.hasOwn(known, name)) scanned.openFlags.push(...words.splice(0, 1));
    else {
      words[0] = inTodaysSpelling(word, found);
      for (const flag of takeFlags(words, known)) scanned[isGlobal(flag) ? "globals" : "flags"].push(flag);
    }
  }
  return scanned;
}
