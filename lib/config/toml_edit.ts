// Edits to a TOML text that leave all else in it as it was.
import type { AST } from "../deps/toml_syntax.ts";
import { type KeyPath, readEntries, startsWith } from "./toml_syntax.ts";

export interface Edit {
  range: readonly [start: number, end: number];
  text: string;
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  return edits.toSorted((a, b) => b.range[0] - a.range[0] || b.range[1] - a.range[1])
    .reduce((result, { range: [start, end], text }) => result.slice(0, start) + text + result.slice(end), text);
}

export function tomlString(text: string): string {
  return JSON.stringify(text).replaceAll("\x7f", "\\u007f").replaceAll("\ufffd", "\\ufffd");
}

function tomlKey(path: KeyPath): string {
  return path.map(String).map((part) => /^[\w-]+$/.test(part) ? part : tomlString(part)).join(".");
}

function listEdits(text: string, list: AST.TOMLArray, wanted: readonly string[], newline: string): Edit[] {
  const valueOf = (item: AST.TOMLContentNode): string => item.type === "TOMLValue" ? String(item.value) : "";
  const [wantedValues, present] = [new Set(wanted), new Set(list.elements.map(valueOf))];
  const kept = list.elements.filter((item) => wantedValues.has(valueOf(item)));
  const added = wanted.filter((value) => !present.has(value));
  const commaAfter = ({ range: [, end] }: AST.TOMLContentNode): number | undefined => {
    const gap = /^(?:\s|#[^\n]*\n)*(?=,)/.exec(text.slice(end));
    return gap ? end + gap[0].length : undefined;
  };
  const removals = list.elements.filter((item) => !wantedValues.has(valueOf(item))).flatMap((item): Edit[] => {
    const [[start, end], comma] = [item.range, commaAfter(item)];
    const endsLine = /^,?[ \t]*\r?\n/.test(text.slice(end));
    const indent = endsLine ? /(\r?\n)?[ \t]*$/.exec(text.slice(0, start))?.[0] ?? "" : "";
    return [
      { range: [start - indent.length, end], text: "" },
      ...comma === undefined ? [] : [{ range: [comma, comma + 1] as const, text: "" }],
    ];
  });
  if (added.length === 0) return removals;
  const [last, close] = [kept.at(-1), list.range[1] - 1];
  const lines = added.map((value) => `  ${tomlString(value)},${newline}`).join("");
  return [
    ...removals,
    { range: [close, close], text: (text[close - 1] === "\n" ? "" : newline) + lines },
    ...last && commaAfter(last) === undefined ? [{ range: [last.range[1], last.range[1]] as const, text: "," }] : [],
  ];
}

/** Sets an array of strings in a table, adding the key or the table if it is missing. */
export function setStringList(text: string, table: KeyPath, key: string, values: readonly string[]): string {
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const entries = readEntries(text);
  const at = (path: KeyPath): AST.TOMLTable | AST.TOMLKeyValue | undefined =>
    entries.find((entry) => entry.path.length === path.length && startsWith(entry.path, path))?.node;
  const [pair, header] = [at([...table, key]), at(table)];
  if (pair?.type === "TOMLKeyValue" && pair.value.type === "TOMLArray") {
    return applyEdits(text, listEdits(text, pair.value, values, newline));
  }
  const assignment = (depth: number): string =>
    [`${tomlKey([...table, key].slice(depth))} = [`, ...values.map((value) => `  ${tomlString(value)},`), "]"]
      .join(newline);
  const insert = (at: number, addition: string): string => text.slice(0, at) + addition + text.slice(at);
  if (header?.type === "TOMLTable") {
    const rest = /^[^\r\n]*/.exec(text.slice(header.key.range[1]))?.[0] ?? "";
    return insert(header.key.range[1] + rest.length, newline + assignment(table.length));
  }
  // A table that is written inline or with dotted keys cannot be given a header.
  for (const { path, node } of entries.toReversed()) {
    if (node.type !== "TOMLKeyValue") continue;
    if (node.value.type === "TOMLInlineTable" && startsWith(table, path)) {
      return insert(node.value.range[0] + 1, ` ${assignment(path.length)}${node.value.body.length > 0 ? "," : " "}`);
    }
    const depth = path.length - node.key.keys.length;
    if (startsWith(path, table) && depth < table.length) {
      return insert(node.range[0], assignment(depth) + (node.parent.type === "TOMLInlineTable" ? ", " : newline));
    }
  }
  const gap = text === "" ? "" : newline.repeat(text.endsWith("\n") ? 1 : 2);
  return `${text}${gap}[${tomlKey(table)}]${newline}${assignment(table.length)}${newline}`;
}
