// What a config file may hold. A project's comes from whoever wrote the repository, and is read on every prompt.
import { isStringList } from "./settings.ts";
import { tomlTokens } from "./toml_tokens.ts";

export const LARGEST_FILE = 1024 * 1024;
/** Of each severity. */
export const MOST_PROBLEMS = 50;

const MOST_VALUES = 20_000;
const DEEPEST_NESTING = 20;
const LONGEST_KEY = 200;
const MOST_PATTERNS = 1000;
const LONGEST_PATTERN = 200;
/** Each `**` multiplies the time that matching a deep path takes. */
const MOST_DOUBLE_STARS = 3;

const TOO_MANY = `has more than ${MOST_VALUES} keys and array items`;
/** Enough for `[[a]]` or `a = 1.5,` in every place. */
const MOST_MARKS = 3 * MOST_VALUES;

/** The limit that a project file's text clearly breaks. It spares the parser, which takes seconds on the worst. */
export function brokenTextLimit(text: string): string | undefined {
  if (text.length <= MOST_MARKS) return undefined;
  let marks = 0;
  for (const [token] of tomlTokens(text)) if (".=,[".includes(token) && ++marks > MOST_MARKS) return TOO_MANY;
  return undefined;
}

/** The limit that a parsed project file breaks, to follow its name in a sentence. */
export function brokenLimit(table: object): string | undefined {
  let count = 0;
  const within = (value: unknown, depth: number): string | undefined => {
    if (typeof value !== "object" || value === null) return undefined;
    if (depth > DEEPEST_NESTING) return `nests more than ${DEEPEST_NESTING} deep`;
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      if (++count > MOST_VALUES) return TOO_MANY;
      if (String(key).length > LONGEST_KEY) return `has a key of more than ${LONGEST_KEY} characters`;
      const broken = within(Reflect.get(value, key), depth + 1);
      if (broken) return broken;
    }
    return undefined;
  };
  return within(table, 1);
}

/** The limit that a project's list of gitignore patterns breaks. */
export function brokenPatternLimit(value: unknown): string | undefined {
  const patterns = isStringList(value) ? value.flatMap((text) => text.split("\n")) : [];
  if (patterns.length > MOST_PATTERNS) return `may have at most ${MOST_PATTERNS} patterns`;
  return patterns.some((text) => text.length > LONGEST_PATTERN || text.split("**").length - 1 > MOST_DOUBLE_STARS)
    ? `may have at most ${LONGEST_PATTERN} characters, and \`**\` ${MOST_DOUBLE_STARS} times, in each pattern`
    : undefined;
}
