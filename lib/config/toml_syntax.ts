// Where things stand in a TOML text. Loaded only to edit in place.
import { type AST, parseTomlSyntax } from "../deps/toml_syntax.ts";

export type KeyPath = readonly (string | number)[];

/** A table header, or a key with its value. */
export interface Entry {
  path: KeyPath;
  node: AST.TOMLTable | AST.TOMLKeyValue;
}

function keyParts(key: AST.TOMLKey): string[] {
  return key.keys.map((part) => part.type === "TOMLBare" ? part.name : part.value);
}

function entriesWithin(value: AST.TOMLContentNode, path: KeyPath): Entry[] {
  if (value.type === "TOMLInlineTable") return value.body.flatMap((pair) => entriesOf(pair, path));
  return value.type === "TOMLArray"
    ? value.elements.flatMap((item, index) => entriesWithin(item, [...path, index]))
    : [];
}

function entriesOf(node: AST.TOMLTable | AST.TOMLKeyValue, parent: KeyPath): Entry[] {
  const path = node.type === "TOMLTable" ? node.resolvedKey : [...parent, ...keyParts(node.key)];
  const inner = node.type === "TOMLTable"
    ? node.body.flatMap((pair) => entriesOf(pair, path))
    : entriesWithin(node.value, path);
  return [{ path, node }, ...inner];
}

/** Every entry, in written order. */
export function readEntries(text: string): Entry[] {
  return parseTomlSyntax(text, { tomlVersion: "1.1" }).body[0].body.flatMap((node) => entriesOf(node, []));
}

export function startsWith(path: KeyPath, prefix: KeyPath): boolean {
  return prefix.every((part, index) => path[index] === part);
}
