import { spellStrayBytes } from "./bytes.ts";

/** Quotes a word for a POSIX shell, where it needs it. */
export function shellQuote(word: string): string {
  return /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** A tag for the commands in hints: each value is quoted, so that pasting the hint runs nothing else. */
export function command(parts: TemplateStringsArray, ...values: string[]): string {
  return `\`${String.raw({ raw: parts }, ...values.map(shellQuote))}\``;
}

const ACTIVE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;

/** Spells out control and text-direction characters, other than newline and tab, so that they cannot act. */
export function visible(text: string): string {
  return spellStrayBytes(text).replace(ACTIVE, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`);
}

/** The same for JSON, which keeps its meaning. */
export function visibleJson(json: string): string {
  return json.replace(ACTIVE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Makes foreign text safe for one line of a table. */
export function singleLine(text: string): string {
  return text.replace(/\x1b\[[0-9;?]*[A-Za-z]/g, "").replace(/[\t\n\r]+/g, " ")
    .replace(/[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, "");
}

export function plural(count: number, noun: string, nouns: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

/** The first few names, and how many more there are. */
export function someOf(names: readonly string[], limit: number = 5): string {
  return names.slice(0, limit).join(", ") + (names.length > limit ? ` and ${names.length - limit} more` : "");
}

/** Orders by code unit: stable everywhere, and without the cost of loading locale data. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function editDistance(a: string, b: string): number {
  let [older, previous]: [number[], number[]] = [[], Array.from({ length: b.length + 1 }, (_, index) => index)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? older[j - 2] : undefined;
      const replaced = (previous[j - 1] ?? 0) - (a[i - 1] === b[j - 1] ? 1 : 0);
      row.push(1 + Math.min(previous[j] ?? 0, row[j - 1] ?? 0, replaced, swapped ?? Infinity));
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length] ?? 0;
}

/** The candidate that a mistyped word most likely meant. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const completes = word.length > 2 && candidate.startsWith(word);
    if (!completes && Math.abs(word.length - candidate.length) >= bestDistance) continue;
    const distance = completes ? 1 : editDistance(word, candidate);
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** A sentence to put before a hint, or nothing when no candidate is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const meant = nearest(word, candidates);
  return meant === undefined ? "" : `Did you mean ${meant}? `;
}

/** Parses JSON from outside; `undefined` when it is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

export function maskCredentials(text: string): string {
  return text.replace(/(\w:\/\/)[^/\s]*@/g, "$1***@");
}
