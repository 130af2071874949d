// Which words of a changed line differ from those of the line that it replaces.
import { diffArrays } from "../../deps/patch.ts";
import type { Row, Token } from "./model.ts";

/** From one offset in a line up to another. */
export type Range = [start: number, end: number];

/** These bound the cost: of one line, of finding the partners in one block, and of a file. */
const [MOST_EDITS, MOST_PAIRINGS, MOST_WORDS] = [60, 900, 400_000];
/** Lines that share less are different lines, in which marks would be noise. */
const LEAST_LIKENESS = 0.5;

const GRAPHEMES = new Intl.Segmenter("en", { granularity: "grapheme" });
/** Scripts that put no spaces between words are compared character by character. */
const LETTER = /^(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{N}_]/u;

/** Never splits what shows as one character. */
function wordsOf(text: string): string[] {
  if (/^[\t -~]*$/.test(text)) return text.match(/\w+|[^\w]/g) ?? [];
  const words: string[] = [];
  for (const { segment } of GRAPHEMES.segment(text)) {
    words.push(LETTER.test(segment) && LETTER.test(words.at(-1) ?? "") ? words.pop() + segment : segment);
  }
  return words;
}

/** The share of their characters that lie in common words, from 0 to 1. */
function likeness(a: string[], b: string[]): number {
  const unmatched = new Map<string, number>();
  let [common, total] = [0, 0];
  for (const word of a) unmatched.set(word, (unmatched.get(word) ?? 0) + 1);
  for (const word of b) {
    const left = unmatched.get(word) ?? 0;
    if (left > 0) common += word.trim().length;
    unmatched.set(word, left - 1);
  }
  for (const word of [...a, ...b]) total += word.trim().length;
  return total === 0 ? 1 : 2 * common / total;
}

/** Pairs lines, in order, so that they are as alike as can be. In a large block, each goes with its opposite. */
function partners(deleted: string[][], added: string[][]): [number, number][] {
  if (deleted.length * added.length > MOST_PAIRINGS) {
    return deleted.flatMap((words, n) => added[n] && likeness(words, added[n]) >= LEAST_LIKENESS ? [[n, n]] : []);
  }
  type Best = { score: number; pairs: [number, number][] };
  const none: Best = { score: 0, pairs: [] };
  let above: Best[] = [];
  for (const [d, words] of deleted.entries()) {
    const row: Best[] = [];
    for (const [a, others] of added.entries()) {
      const [alike, { score, pairs }] = [likeness(words, others), above[a - 1] ?? none];
      const paired: Best = alike < LEAST_LIKENESS ? none : { score: score + alike, pairs: [...pairs, [d, a]] };
      row.push([above[a] ?? none, row[a - 1] ?? none, paired].reduce((x, y) => y.score > x.score ? y : x));
    }
    above = row;
  }
  return above.at(-1)?.pairs ?? [];
}

function differences(before: string[], after: string[]): Range[][] {
  const parts = diffArrays(before, after, { maxEditLength: MOST_EDITS }) ?? [];
  return (["removed", "added"] as const).map((own) => {
    const ranges: Range[] = [];
    let [offset, between] = [0, ""];
    for (const part of parts.filter((part) => part[own] || !(part.added || part.removed))) {
      const text = part.value.join("");
      // A space or a dot between two changed words reads better as a part of them.
      const start = part[own] && between.length <= 1 ? ranges.pop()?.[0] ?? offset : offset;
      offset += text.length;
      if (part[own]) ranges.push([start, offset]);
      between = part[own] ? "" : between + text;
    }
    return ranges;
  });
}

/** For the rows that have a partner. `textOf` gives as much of a row as is shown. */
export function changedWords(rows: readonly Row[], textOf: (row: Row) => string): Map<Row, Range[]> {
  const marks = new Map<Row, Range[]>();
  let budget = MOST_WORDS;
  for (let next = 0; next < rows.length && budget > 0;) {
    const take = (kind: Row["kind"]): Row[] => {
      const first = next;
      while (rows[next]?.kind === kind) next++;
      return rows.slice(first, next);
    };
    const [deleted, added] = [take("deleted"), take("added")];
    if (deleted.length + added.length === 0) next++;
    if (deleted.length === 0 || added.length === 0) continue;
    const [before = [], after = []] = [deleted, added].map((side) => {
      const share = budget / 2;
      let spent = 0;
      return side.map((row) => {
        const words = spent < share ? wordsOf(textOf(row)) : [];
        spent += words.length;
        return words;
      });
    });
    const size = [...before, ...after].reduce((sum, { length }) => sum + length, 0);
    budget -= size * (deleted.length * added.length > MOST_PAIRINGS ? 1 : Math.sqrt(added.length));
    for (const [d, a] of partners(before, after)) {
      const [gone = [], come = []] = differences(before[d] ?? [], after[a] ?? []);
      marks.set(deleted[d] as Row, gone).set(added[a] as Row, come);
    }
  }
  return marks;
}

/** Cuts tokens where a range begins or ends, and adds `changed` to the classes of those inside one. */
export function markTokens(tokens: Token[], ranges: Range[] = []): Token[] {
  if (ranges.length === 0) return tokens;
  const edges = ranges.flat();
  let offset = 0;
  return tokens.flatMap(([text, classes]) => {
    const start = offset;
    offset += text.length;
    const cuts = [start, ...edges.filter((edge) => start < edge && edge < offset)];
    return cuts.map((cut, index): Token => {
      const piece = text.slice(cut - start, (cuts[index + 1] ?? offset) - start);
      if (ranges.some(([from, to]) => from <= cut && cut < to)) return [piece, `${classes ?? ""} changed`.trim()];
      return classes ? [piece, classes] : [piece];
    });
  });
}
