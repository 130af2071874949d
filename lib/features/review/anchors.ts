// Ties comments to the lines of a document.
import type { Comment, ReviewDocument } from "./model.ts";

type Place = Pick<Comment, "file" | "side" | "line" | "end_line">;

/** The lines that one side of a file shows, by number. `undefined` if there is no such file. */
function linesOf(document: ReviewDocument, { file, side }: Place): Map<number, string> | undefined {
  if (document.kind === "plan") {
    return file === document.name
      ? new Map(document.source.split("\n").map((text, index) => [index + 1, text]))
      : undefined;
  }
  const rows = document.files.find(({ path }) => path === file)?.rows;
  return rows && new Map(rows.flatMap(({ [side]: number, text }) => number ? [[number, text]] : []));
}

function quoteFrom(lines: Map<number, string>, first: number, last: number): string | undefined {
  if (last < first || !lines.has(first) || !lines.has(last)) return undefined;
  const quoted: string[] = [];
  for (let number = first; number <= last; number++) {
    // A range may span the gap between two hunks.
    if (lines.has(number) || lines.has(number - 1)) quoted.push(lines.get(number) ?? "…");
  }
  return quoted.join("\n");
}

/** The text at a place, or `undefined` if the document has no such place. */
export function quoteAt(document: ReviewDocument, place: Place): string | undefined {
  const lines = linesOf(document, place);
  return lines && (place.line === null ? "" : quoteFrom(lines, place.line, place.end_line ?? place.line));
}

/** Finds the lines of a comment that was drafted on an earlier version: the nearest with the same text. */
export function reanchor<C extends Comment>(document: ReviewDocument, comment: C): C {
  const { line, end_line, quote } = comment;
  const lines = linesOf(document, comment);
  if (!lines || line === null) return { ...comment, outdated: lines ? undefined : true };
  const [length, [opening]] = [(end_line ?? line) - line, quote.split("\n")];
  const found = [...lines.keys()].sort((a, b) => Math.abs(a - line) - Math.abs(b - line))
    .find((first) => lines.get(first) === opening && quoteFrom(lines, first, first + length) === quote);
  if (found === undefined) return { ...comment, outdated: true };
  return { ...comment, line: found, end_line: found + length, outdated: undefined };
}
