import { hljs } from "../../deps/highlight.ts";
import type { ChangedFile, Row, Token } from "./model.ts";
import { changedWords, markTokens } from "./words.ts";

/** Colouring holds the server up, and some grammars are slow on long lines. */
const MOST_CHARACTERS = 1_500_000;
const LONGEST_LINE = 2000;
/** Longer hunks are coloured in parts, which bounds the memory. */
const LONGEST_RUN = 2000;

const ESCAPES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'" };

function isColourable(lines: readonly string[], language: string): boolean {
  return hljs.getLanguage(language) !== undefined && lines.every(({ length }) => length <= LONGEST_LINE) &&
    lines.reduce((sum, { length }) => sum + length, 0) <= MOST_CHARACTERS;
}

/** Escaped HTML for some code, or `undefined` if it cannot be coloured. */
export function colouredHtml(code: string, language: string): string | undefined {
  if (!isColourable(code.split("\n"), language)) return undefined;
  return hljs.highlight(code, { language, ignoreIllegals: true }).value;
}

/** Takes highlight.js's HTML apart again, so that the page never has to insert a diff as HTML. */
function tokenLines(html: string): Token[][] {
  const lines: Token[][] = [[]];
  const open: string[] = [];
  for (const [piece, classes] of html.matchAll(/<span class="([^"]*)">|<\/span>|\n|[^<\n]+/g)) {
    if (classes !== undefined) open.push(classes);
    else if (piece === "</span>") open.pop();
    else if (piece === "\n") lines.push([]);
    else {
      const text = piece.replace(/&[^;]+;/g, (escape) => ESCAPES[escape] ?? escape);
      lines.at(-1)?.push(open.length > 0 ? [text, open.at(-1)] : [text]);
    }
  }
  return lines;
}

/** As much of a line as the page shows at first, as in page/code.js. */
function shownPart({ text }: Row): string {
  return text.slice(0, LONGEST_LINE).replace(/[\ud800-\udbff]$/, "");
}

/** Each side of each hunk is coloured by itself, as only that is continuous code. */
function syntaxOf(path: string, rows: readonly Row[]): Map<Row, Token[] | undefined> {
  const language = /[^./]*$/.exec(path)?.[0].toLowerCase() ?? "";
  const tokens = new Map<Row, Token[] | undefined>();
  if (!isColourable(rows.map(({ text }) => text), language)) return tokens;
  const hunks: Row[][] = [[]];
  for (const row of rows) {
    if (row.kind === "hunk" || hunks.at(-1)?.length === LONGEST_RUN) hunks.push([]);
    if (row.kind !== "hunk") hunks.at(-1)?.push(row);
  }
  for (const side of hunks.flatMap((hunk) => [hunk.filter((row) => row.old), hunk.filter((row) => row.new)])) {
    const lines = tokenLines(colouredHtml(side.map(({ text }) => text).join("\n"), language) ?? "");
    side.forEach((row, position) => tokens.set(row, lines[position]));
  }
  return tokens;
}

/** The tokens of each row, with the changed words marked. */
export function coloursOf({ path, rows }: Pick<ChangedFile, "path" | "rows">): Token[][] {
  const [syntax, words] = [syntaxOf(path, rows), changedWords(rows, shownPart)];
  return rows.map((row) => markTokens(syntax.get(row) ?? [[shownPart(row)]], words.get(row)));
}

/** The tokens of each line of a whole file. Together they are all of the line. */
export function colouredLines(path: string, lines: readonly string[]): Token[][] {
  const rows = lines.map((text, index): Row => ({ kind: "context", text, new: index + 1 }));
  const syntax = syntaxOf(path, rows);
  return rows.map((row) => syntax.get(row) ?? [[row.text]]);
}
