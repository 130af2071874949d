// Tells the templates that cannot be slow. Nearly all are, and they are spared the cost of a timer.
import { FILTERS } from "./filters.ts";
import { namesUsed, rewriteCode, withoutStrings } from "./source.ts";

const LONGEST_TEMPLATE = 8000;
const LONGEST_CODE = 400;

/** Nothing here loops, or makes much more of a value than it was. */
const CHEAP_NAMES = new Set([
  ...Object.keys(FILTERS),
  ..."if elif else endif and or not in is defined undefined none true false".split(" "),
  ..."default d lower upper trim length first last worktree_path_of_branch".split(" "),
]);
const SHRINKING_REPLACE = /\|\s*replace\((["'])[^"'\\]+\1,\s*(["'])[^"'\\]?\2\)/g;

export function isPlain(template: string, variables: object): boolean {
  // With a comment or a raw block, wt and the engine might disagree on what is code.
  if (template.length > LONGEST_TEMPLATE || /\{#|\{%[-+]?\s*raw/.test(template)) return false;
  let code = "";
  rewriteCode(template, (written) => {
    code += `${written};`;
    return written;
  });
  if (code.length > LONGEST_CODE || /\*|\.\s*\w+\s*\(/.test(withoutStrings(code))) return false;
  const bare = withoutStrings(code.replace(SHRINKING_REPLACE, "")).replaceAll('""', " ");
  return [...namesUsed(`{{ ${bare} }}`)].every((name) => CHEAP_NAMES.has(name) || Object.hasOwn(variables, name));
}
