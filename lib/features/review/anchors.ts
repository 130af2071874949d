// Ties comments to the lines of what is reviewed.
import type { Comment, Place } from "./model.ts";
import type { Subject } from "./subject.ts";

type Lines = Map<number, string>;

/** A longer range is quoted without the lines that the diff leaves out. */
const LONGEST_FULL_QUOTE = 100;

export function numbered(lines: readonly string[]): Lines {
  return new Map(lines.map((text, index) => [index + 1, text]));
}

/** The ways to see one side of a file, the best to quote from first. There are none if there is no such file. */
async function readingsOf(subject: Subject, { file, side, line, end_line, since }: Place): Promise<Lines[]> {
  const documents = side === "new" ? [subject.since, subject.whole] : [since ? subject.since : subject.whole];
  const shown = documents.flatMap((document): Lines[] => {
    const rows = document?.kind === "diff" && document.files.find(({ path }) => path === file)?.rows;
    return rows ? [new Map(rows.flatMap(({ [side]: number, text }) => number ? [[number, text]] : []))] : [];
  });
  const all = side === "new" || subject.whole.kind === "plan" ? await subject.linesOf(file) : undefined;
  if (!all) return shown;
  return (end_line ?? 0) - (line ?? 0) < LONGEST_FULL_QUOTE ? [numbered(all), ...shown] : [...shown, numbered(all)];
}

function quoteFrom(lines: Lines, first: number, last: number): string | undefined {
  if (last < first || !lines.has(first) || !lines.has(last)) return undefined;
  const quoted: string[] = [];
  for (let number = first; number <= last; number++) {
    // A range may span the gap between two hunks.
    if (lines.has(number) || lines.has(number - 1)) quoted.push(lines.get(number) ?? "…");
  }
  return quoted.join("\n");
}

/** The text at a place, or `undefined` if there is no such place. */
export async function quoteAt(subject: Subject, place: Place): Promise<string | undefined> {
  const { line, end_line } = place;
  return (await readingsOf(subject, place)).map((lines) =>
    line === null ? "" : quoteFrom(lines, line, end_line ?? line)
  )
    .find((quote) => quote !== undefined);
}

/** Where a comment's quote begins, nearest to where it was. */
export function findQuote(lines: Lines, { line, end_line, quote }: Comment): number | undefined {
  if (line === null) return undefined;
  const [length, [opening]] = [(end_line ?? line) - line, quote.split("\n")];
  return [...lines.keys()].filter((first) => lines.get(first) === opening)
    .sort((a, b) => Math.abs(a - line) - Math.abs(b - line))
    .find((first) => quoteFrom(lines, first, first + length) === quote);
}

/** Finds the lines of a comment that was drafted on an earlier version. */
export async function reanchor<C extends Comment>(subject: Subject, comment: C): Promise<C> {
  const { line, end_line } = comment;
  const readings = await readingsOf(subject, comment);
  if (line === null) return { ...comment, outdated: readings.length > 0 ? undefined : true };
  const found = readings.values().map((lines) => findQuote(lines, comment)).find(Boolean);
  if (found === undefined) return { ...comment, outdated: true };
  return { ...comment, line: found, end_line: found + (end_line ?? line) - line, outdated: undefined };
}
