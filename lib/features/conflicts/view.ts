import { compareText, plural, visible } from "../../system/text.ts";
import type { Span } from "../../terminal/style.ts";
import { type Column, layOut } from "../../terminal/table.ts";
import { textWidth } from "../../terminal/width.ts";
import type { ConflictPair, ConflictReport } from "./report.ts";

const WIDTH = 80;
const MOST_FILES = 5;
const LABEL = "conflict  ".length;
const INDENT = " ".repeat(LABEL + 2);

/** Files in which the same worktrees meet in the same way. */
interface Entry {
  status: ConflictPair["status"];
  files: string[];
  /** Those that conflict or, for an overlap, that change the files. */
  names: string[];
  /** Those that change a conflict's files too, without conflicting there. */
  others: string[];
}

/** A name keeps to its line, and still shows what is in it. One that is too long loses its middle. */
function shown(name: string, width: number): string {
  const whole = visible(name).replaceAll("\n", "\\n").replaceAll("\t", "\\t");
  const letters = [...whole];
  let text = whole;
  for (let kept = Math.min(letters.length, width) - 1; kept > 1 && textWidth(text) > width; kept--) {
    text = `${letters.slice(0, kept >> 1).join("")}…${letters.slice((kept >> 1) - kept).join("")}`;
  }
  return text;
}

function entriesOf(pairs: readonly ConflictPair[]): Entry[] {
  const namesIn = (some: readonly { pair: ConflictPair }[]): string[] =>
    [...new Set(some.flatMap(({ pair }) => [pair.a, pair.b]))].sort(compareText);
  const byFile = Map.groupBy(pairs.flatMap((pair) => pair.files.map((file) => ({ file, pair }))), ({ file }) => file);
  const entries = new Map<string, Entry>();
  for (const [file, all] of [...byFile].sort(([one], [other]) => compareText(one, other))) {
    const conflicts = all.filter(({ pair }) => pair.status === "conflict");
    const status = conflicts.length > 0 ? "conflict" : "overlap";
    const names = namesIn(conflicts.length > 0 ? conflicts : all);
    const others = namesIn(all).filter((name) => !names.includes(name));
    const key = JSON.stringify([status, names, others]);
    const entry = entries.get(key) ?? { status, names, others, files: [] };
    entry.files.push(file);
    entries.set(key, entry);
  }
  return [...entries.values()].sort((one, other) => compareText(one.status, other.status));
}

/** Fills lines of a width with words, and breaks only between them. */
function filled(words: Span[], width: number): Span[][] {
  const lines: Span[][] = [];
  let room = 0;
  for (const word of words) {
    const needed = textWidth(word.text) + 1;
    if (needed <= room) lines.at(-1)?.push({ text: " " }, word);
    else {
      lines.push([word]);
      room = width + 1;
    }
    room -= needed;
  }
  return lines;
}

function entryLines({ status, files, names, others }: Entry, width: number): Span[][] {
  const listed = (items: string[], style?: Span["style"]): Span[] =>
    items.map((item, index) => ({
      text: shown(item, width - INDENT.length - 1) + (index < items.length - 1 ? "," : ""),
      style,
    }));
  const more = files.length - MOST_FILES;
  const what = listed(files.slice(0, MOST_FILES), "bold");
  if (more > 0) what.push({ text: `and ${more} more`, style: "dim" });
  const who = listed(names);
  if (others.length > 0) who.push({ text: "· also changed by", style: "dim" }, ...listed(others, "dim"));
  const style = status === "conflict" ? "red" : "yellow";
  return [
    ...filled(what, width - LABEL).map((line, index): Span[] => [
      index === 0 ? { text: status.padEnd(LABEL), style } : { text: " ".repeat(LABEL) },
      ...line,
    ]),
    ...filled(who, width - INDENT.length).map((line) => [{ text: INDENT }, ...line]),
  ];
}

function orderLines({ pairs, order }: ConflictReport, width: number): Span[][] {
  const count = (name: string, status: ConflictPair["status"]): string => {
    const found = pairs.filter((pair) => pair.status === status && (pair.a === name || pair.b === name)).length;
    return found > 0 ? plural(found, status) : "";
  };
  const digits = String(order.length).length;
  const column = (cell: (name: string) => Span): Column<string> => ({
    header: "",
    priority: 0,
    optional: true,
    cell: (name) => [cell(name)],
  });
  const room = Math.max(10, width - "  . ".length - 3 * digits - "   conflicts   overlaps".length - 2);
  const columns = [
    column((name) => ({ text: `${String(order.indexOf(name) + 1).padStart(digits + 2)}. ${shown(name, room)}` })),
    column((name) => ({ text: count(name, "conflict"), style: "red" })),
    column((name) => ({ text: count(name, "overlap"), style: "yellow" })),
  ];
  return [
    ...pairs.length > 0 ? [[]] : [],
    [{ text: "Landing order", style: "bold" }],
    ...layOut(columns, order, undefined).lines,
  ];
}

/** Each file with those who meet in it, then the landing order. */
export function conflictLines(report: ConflictReport, width: number = WIDTH): Span[][] {
  return [
    ...entriesOf(report.pairs).flatMap((entry) => entryLines(entry, width)),
    ...report.order.length > 1 ? orderLines(report, width) : [],
  ];
}
