import { OLDER_PLUS_FILTER, OLDER_VARIABLES } from "../older_spellings.ts";

/** One that never closes runs to the end, or each quote within it would start another search. */
const STRING = String.raw`"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?`;

/** Comments and raw blocks, which hold no code; or the opening of `{{ … }}` or `{% … %}`. */
const OPENING = /\{#.*?(?:#\}|$)|\{%[-+]?\s*raw\s*[-+]?%\}.*?(?:\{%[-+]?\s*endraw\s*[-+]?%\}|$)|\{([{%])[-+]?/gs;
const STRINGS = new RegExp(STRING, "gs");
const TOKEN = new RegExp(`${STRING}|.`, "gs");

const NAME = new RegExp(String.raw`${STRING}|(?<![\w.])[A-Za-z_]\w*`, "gs");

/** Where a tag's code ends. As in the engine, a closing mark does not count inside a string or brackets. */
function endOfCode(template: string, start: number, closing: string): number | undefined {
  let depth = 0;
  for (const { 0: token, index } of template.slice(start).matchAll(TOKEN)) {
    const position = start + index;
    if (depth === 0 && template.startsWith(closing, position + Number(token === "-" || token === "+"))) return position;
    if ("([{".includes(token)) depth++;
    if (")]}".includes(token)) depth--;
  }
  return undefined;
}

/** Rewrites the code in a template's tags and leaves all else alone. `prints` is true for `{{ … }}`. */
export function rewriteCode(template: string, rewrite: (code: string, prints: boolean) => string): string {
  const opening = new RegExp(OPENING);
  let result = "";
  let copied = 0;
  for (let match = opening.exec(template); match; match = opening.exec(template)) {
    if (match[1] === undefined) continue;
    const prints = match[1] === "{";
    const start = opening.lastIndex;
    const end = endOfCode(template, start, prints ? "}}" : "%}");
    // The engine refuses a tag that never closes.
    if (end === undefined) break;
    result += template.slice(copied, start) + rewrite(template.slice(start, end), prints);
    copied = opening.lastIndex = end;
  }
  return result + template.slice(copied);
}

export function withoutStrings(code: string): string {
  return code.replace(STRINGS, '""');
}

/** The top-level names that a template's code mentions. */
export function namesUsed(template: string): Set<string> {
  const names = new Set<string>();
  rewriteCode(template, (code) => {
    for (const [name] of code.matchAll(NAME)) names.add(name);
    return code;
  });
  return names;
}

const KEYWORDS = /^(if|elif|else|end\w+|for|in|is|and|or|not|set|with|defined|undefined|none|true|false)$/;

/** Of those, the ones that are no keyword, filter or function. */
export function variablesUsed(template: string): Set<string> {
  const bare = rewriteCode(template, (code) => withoutStrings(code).replace(/\|\s*\w+|\b\w+(?=\()/g, " "));
  return new Set([...namesUsed(bare)].filter((name) => /^\w/.test(name) && !KEYWORDS.test(name)));
}

/** The template in today's spelling. */
export function modernise(template: string): string {
  return rewriteCode(
    template,
    (code) => code.replace(OLDER_PLUS_FILTER, "$1($2)").replace(NAME, (name) => OLDER_VARIABLES.get(name) ?? name),
  );
}
