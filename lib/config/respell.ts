// The edits that turn one older spelling into today's. No edits means that it cannot be done.
import { type AST, parseTomlSyntax } from "../deps/toml_syntax.ts";
import { shellQuote } from "../system/text.ts";
import { OLDER_KEYS, OLDER_VARIABLES, type OlderKey } from "./older_spellings.ts";
import { modernise, namesUsed } from "./template/source.ts";
import { type Edit, tomlString } from "./toml_edit.ts";
import { type Entry, type KeyPath, readEntries, startsWith } from "./toml_syntax.ts";

function pairAt(entries: Entry[], path: KeyPath): AST.TOMLKeyValue | undefined {
  const node = entries.find((entry) => entry.path.length === path.length && startsWith(entry.path, path))?.node;
  return node?.type === "TOMLKeyValue" ? node : undefined;
}

function valueAt(entries: Entry[], path: KeyPath): AST.TOMLContentNode | undefined {
  const last = path.at(-1);
  if (typeof last !== "number") return pairAt(entries, path)?.value;
  const list = valueAt(entries, path.slice(0, -1));
  return list?.type === "TOMLArray" ? list.elements[last] : undefined;
}

function stringOf(node: AST.TOMLContentNode | undefined): string {
  return node?.type === "TOMLValue" ? String(node.value) : "";
}

export function stringsAt(text: string, path: KeyPath): string[] {
  const list = valueAt(readEntries(text), path);
  return list?.type === "TOMLArray" ? list.elements.map(stringOf) : [];
}

export function commentsIn(text: string): AST.Comment[] {
  return parseTomlSyntax(text, { tomlVersion: "1.1" }).comments;
}

function tableAt(entries: Entry[], path: KeyPath): AST.TOMLTable | undefined {
  const node = entries.find((entry) => entry.path.length === path.length && startsWith(entry.path, path))?.node;
  return node?.type === "TOMLTable" ? node : undefined;
}

/** A key's path is that of its `projects` entry, if it is in one, and then the key as it is written. */
function partsOf(path: KeyPath): { entry: KeyPath; written: KeyPath; older?: OlderKey } {
  const entry = path.slice(0, path[0] === "projects" ? 2 : 0);
  const written = path.slice(entry.length);
  return { entry, written, older: OLDER_KEYS.get(written.join(".")) };
}

/** For a key such as `ci.platform`, whose name stays: the name of the table that it is in today. */
function newTableOf(path: KeyPath): string | undefined {
  const { written, older } = partsOf(path);
  const [table] = older?.today.split(".") ?? [];
  return written.length === 2 && table !== written[0] ? table : undefined;
}

export function renameKey(text: string, path: KeyPath): Edit[] {
  const { written, older } = partsOf(path);
  if (!older || newTableOf(path)) return [];
  return renamePart(text, path, older.today.split(".").slice(written.length - 1).join("."), older.inverted);
}

/** For a table that holds nothing but the key that has moved. */
export function renameTable(text: string, path: KeyPath): Edit[] {
  const [table, parent] = [newTableOf(path), path.slice(0, -1)];
  const inside = readEntries(text).filter((entry) =>
    entry.path.length > parent.length && startsWith(entry.path, parent)
  );
  return table && inside.length === 1 ? renamePart(text, parent, table) : [];
}

export function moveKey(text: string, path: KeyPath): Edit[] {
  const [table, entries] = [newTableOf(path), readEntries(text)];
  const value = pairAt(entries, path)?.value;
  if (!table || !value) return [];
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const line = `${newline}${path.at(-1)} = ${text.slice(...value.range)}`;
  const { entry } = partsOf(path);
  const header = tableAt(entries, [...entry, table])?.key.range[1];
  const at = header === undefined ? text.length : header + text.slice(header).search(/\r?\n|$/);
  const name = [...entry.map((part, index) => index === 0 ? part : tomlString(String(part))), table].join(".");
  const added = header === undefined ? `${newline}[${name}]${line}${newline}` : line;
  return [...removeWithEmptiedTable(text, path), { range: [at, at], text: added }];
}

/** Beside today's flag, its older opposite has no effect. */
export function removeOverruledFlag(text: string, path: KeyPath): Edit[] {
  return partsOf(path).older?.inverted ? removePair(text, path) : [];
}

function renamePart(text: string, path: KeyPath, today: string, inverted?: boolean): Edit[] {
  return readEntries(text).filter((entry) => startsWith(entry.path, path)).flatMap(({ node, path: whole }) => {
    const outside = node.type === "TOMLTable" ? 0 : whole.length - node.key.keys.length;
    const part = node.key.keys[path.length - 1 - outside];
    const flag = inverted && node.type === "TOMLKeyValue" ? node.value : undefined;
    return [
      ...part ? [{ range: part.range, text: today }] : [],
      ...flag ? [{ range: flag.range, text: String(stringOf(flag) !== "true") }] : [],
    ];
  });
}

/** Removes a key with its value. Comments beside and within it stay. */
export function removePair(text: string, path: KeyPath): Edit[] {
  const pair = pairAt(readEntries(text), path);
  if (!pair) return [];
  const [start, end] = pair.range;
  const [before, after] = [text.slice(0, start), text.slice(end)];
  const lengthOf = (pattern: RegExp, within: string): number => pattern.exec(within)?.[0].length ?? 0;
  if (pair.parent.type === "TOMLInlineTable") {
    const comma = lengthOf(/^\s*,[ \t]*/, after);
    return [{ range: comma ? [start, end + comma] : [start - lengthOf(/,\s*$/, before), end], text: "" }];
  }
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const comments = commentsIn(text).filter(({ range }) => range[0] > start && range[0] < end)
    .map(({ range }) => text.slice(...range) + newline).join("");
  const indent = /^[ \t]*#/.test(after) ? start : before.lastIndexOf("\n") + 1;
  return [{ range: [indent, end + lengthOf(/^[ \t]*(\r?\n)?/, after)], text: comments }];
}

/** Removes a key, and the header above it if it was the only one there. */
export function removeWithEmptiedTable(text: string, path: KeyPath): Edit[] {
  const table = tableAt(readEntries(text), path.slice(0, -1));
  const rest = table?.body.length === 1 && /^[ \t]*\][ \t]*\r?\n/.exec(text.slice(table.key.range[1]));
  const header: Edit[] = table && rest
    ? [{ range: [table.range[0], table.key.range[1] + rest[0].length], text: "" }]
    : [];
  return [...header, ...removePair(text, path)];
}

export function foldArguments(text: string, path: KeyPath): Edit[] {
  const program = valueAt(readEntries(text), [...path.slice(0, -1), "command"]);
  if (!program) return [];
  const line = stringOf(program) && [stringOf(program), ...stringsAt(text, path).map(shellQuote)].join(" ");
  return [{ range: program.range, text: tomlString(line) }, ...removePair(text, path)];
}

/** Renaming could merge a name that the template defines itself with one of wt's. */
function definesRenamedName(template: string): boolean {
  const bindings = template.matchAll(/\{%[-+]?\s*(?:for\s(.*?)\sin\s|set\s([^=%]*)|(?:with|macro)\s(.*?)%\})/gs);
  const defined = namesUsed(`{{ ${[...bindings].map((match) => match.slice(1).join(" ")).join(" ")} }}`);
  const used = namesUsed(template);
  return [...OLDER_VARIABLES].some(([older, today]) => used.has(older) && (defined.has(older) || defined.has(today)));
}

export function respellTemplate(text: string, path: KeyPath): Edit[] {
  const node = valueAt(readEntries(text), path);
  if (!node || definesRenamedName(stringOf(node))) return [];
  const [wanted, inPlace] = [modernise(stringOf(node)), modernise(text.slice(...node.range))];
  // Escapes can hide a tag's true shape; only then are the user's own quotes given up.
  const faithful = stringOf(valueAt(readEntries(`value = ${inPlace}`), ["value"])) === wanted;
  return [{ range: node.range, text: faithful ? inPlace : tomlString(wanted) }];
}
