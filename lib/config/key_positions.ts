// Where each key of a valid TOML text is first written. One pass, since a cloned repository chooses the text.
import { parseToml } from "../deps/toml.ts";
import type { KeyPath } from "./toml_syntax.ts";
import { tomlTokens } from "./toml_tokens.ts";

export interface Position {
  line: number;
  /** In written order. */
  inner: Map<string | number, Position>;
}

class Scanner {
  private readonly tokens: Iterator<RegExpExecArray>;
  /** Empty at the end. */
  private token = "";
  private line = 1;

  constructor(text: string) {
    this.tokens = tomlTokens(text);
    this.take();
  }

  document(): Position {
    const root: Position = { line: 1, inner: new Map() };
    for (let table = root; this.skipToItem();) {
      if (this.token === "[") table = this.header(root);
      else this.pair(table);
    }
    return root;
  }

  private take(): string {
    const taken = this.token;
    for (let at = taken.indexOf("\n"); at >= 0; at = taken.indexOf("\n", at + 1)) this.line++;
    this.token = this.tokens.next().value?.[0] ?? "";
    return taken;
  }

  private accept(mark: string): boolean {
    return this.token === mark && this.take() === mark;
  }

  /** Returns whether there is one. Otherwise the bracket that ends the list has been taken. */
  private skipToItem(): boolean {
    while (/^[\n#,]/.test(this.token)) this.take();
    return this.token !== "" && !this.accept("]") && !this.accept("}");
  }

  private enter({ inner }: Position, key: string | number): Position {
    const position = inner.get(key) ?? { line: this.line, inner: new Map() };
    inner.set(key, position);
    return position;
  }

  private key(table: Position): Position {
    for (;;) {
      const written = this.take();
      const position = this.enter(table, /^["']/.test(written) ? String(parseToml(`key = ${written}`).key) : written);
      if (!this.accept(".")) return position;
      // The name of an array of tables stands for its last table.
      table = position.inner.get(position.inner.size - 1) ?? position;
    }
  }

  private header(root: Position): Position {
    this.take();
    const isArray = this.accept("[");
    const named = this.key(root);
    while (this.token === "]") this.take();
    return isArray ? this.enter(named, named.inner.size) : named;
  }

  private pair(table: Position): void {
    const position = this.key(table);
    this.accept("=");
    this.value(position);
  }

  private value(position: Position): void {
    if (this.accept("[")) {
      while (this.skipToItem()) this.value(this.enter(position, position.inner.size));
    } else if (this.accept("{")) {
      while (this.skipToItem()) this.pair(position);
    } else {
      do this.take(); while (/^[^\n#,\]}]/.test(this.token));
    }
  }
}

export function readPositions(text: string): Position {
  return new Scanner(text).document();
}

/** The position of a key, or of the nearest thing around it. */
export function positionOf(root: Position, path: KeyPath): Position {
  let position = root;
  for (const key of path) {
    const inner = position.inner.get(key);
    if (!inner) break;
    position = inner;
  }
  return position;
}
