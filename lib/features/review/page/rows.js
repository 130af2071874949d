// @ts-check
/** @import { Row, Token } from "./types.ts" */
import { drawCode, LONGEST_LINE } from "./code.js";
import { at, create, putCard } from "./dom.js";
import { visibleText } from "./text.js";

const CHUNK_ROWS = 60;
const SIGNS = { added: "+", deleted: "−", context: "", hunk: "" };

/** @typedef {(number | undefined)[]} Line The index of a row or, side by side, those of the left and the right one. */

/** @type {WeakMap<Element, () => void>} */
const drawers = new WeakMap();
const approaching = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) if (isIntersecting) drawers.get(target)?.();
}, { rootMargin: "100% 0px" });

/**
 * Sets deleted rows against the added ones that follow them.
 * @param {Row[]} rows
 */
function pairsOf(rows) {
  /** @type {Line[]} */
  const pairs = [];
  let unanswered = 0;
  for (const [index, { kind }] of rows.entries()) {
    if (kind === "deleted") pairs.push([index, undefined]);
    else if (kind === "added" && unanswered < pairs.length) at(pairs, unanswered++)[1] = index;
    else unanswered = pairs.push([kind === "added" ? undefined : index, index]);
  }
  return pairs;
}

/** Adjacent rows of a file. A chunk of them is drawn when it comes near; until then it is plain text, for the browser's search. */
export class Rows {
  root = create("div");
  /** @type {Map<number, HTMLElement>} They outlast a change of layout, and so keep their marks. */
  #drawn = new Map();
  /** @type {(() => void)[]} For each row, what draws its chunk. */
  #drawers = [];
  /** @type {Map<HTMLElement, number>} */
  #cards = new Map();
  /** @type {(Token[] | undefined)[] | undefined} `undefined` until they are asked for. */
  #colours;
  #fetchColours;

  /**
   * @param {number} first The first row's stop.
   * @param {Row[]} rows
   * @param {() => Promise<(Token[] | undefined)[]>} fetchColours
   */
  constructor(first, rows, fetchColours) {
    this.first = first;
    this.last = first + rows.length - 1;
    this.rows = rows;
    this.#fetchColours = fetchColours;
  }

  /** @param {boolean} split */
  layOut(split) {
    const cards = [...this.#cards].filter(([card]) => this.root.contains(card));
    const lines = split ? pairsOf(this.rows) : this.rows.map((_, index) => [index]);
    for (const chunk of this.root.children) approaching.unobserve(chunk);
    this.root.replaceChildren();
    for (let first = 0; first < lines.length; first += CHUNK_ROWS) {
      this.root.append(this.#createChunk(lines.slice(first, first + CHUNK_ROWS)));
    }
    for (const index of [...this.#drawn.keys()]) at(this.#drawers, index)();
    for (const [card, stop] of cards) this.attach(card, stop);
  }

  /** @param {number} stop */
  element(stop) {
    at(this.#drawers, stop - this.first)();
    return this.#row(stop - this.first);
  }

  /**
   * @param {HTMLElement} card
   * @param {number} stop
   */
  attach(card, stop) {
    const row = this.element(stop);
    this.#cards.set(card, stop);
    putCard(card, row.closest(".pair") ?? row);
  }

  /**
   * @param {"old" | "new"} side
   * @param {number} number
   */
  stopOf(side, number) {
    const index = this.rows.findIndex((row) => row[side] === number);
    return index < 0 ? undefined : this.first + index;
  }

  /** @param {Line[]} lines */
  #createChunk(lines) {
    /** @param {number | undefined} index */
    const textOf = (index) => this.rows[index ?? -1]?.text.slice(0, LONGEST_LINE) ?? "";
    const text = lines.map(([left, right = left]) => textOf(left) + (right === left ? "" : `\t${textOf(right)}`));
    const chunk = create("div", { class: "chunk waiting" }, visibleText(text.join("\n")));
    chunk.style.setProperty("--rows", String(lines.length));
    const draw = () => {
      if (!chunk.classList.replace("waiting", "drawn")) return;
      approaching.unobserve(chunk);
      chunk.replaceChildren(...lines.map((line) => this.#drawLine(line)));
      if (!this.#colours) this.#colour();
    };
    for (const line of lines) for (const index of line) if (index !== undefined) this.#drawers[index] = draw;
    drawers.set(chunk, draw);
    approaching.observe(chunk);
    return chunk;
  }

  /** @param {Line} line */
  #drawLine(line) {
    const [left, right] = line;
    const sides = line.map((index) => index === undefined ? "" : this.#row(index));
    if (line.length === 1) return at(sides, 0);
    if (left === undefined || left !== right) return create("div", { class: "pair" }, ...sides);
    const mirror = Object.assign(this.#drawRow(left), { className: "row mirror", ariaHidden: "true" });
    return create("div", { class: "pair" }, this.#row(left), mirror);
  }

  /** @param {number} index */
  #row(index) {
    const element = this.#drawn.get(index) ?? this.#drawRow(index);
    this.#drawn.set(index, element);
    return element;
  }

  /** @param {number} index */
  #drawRow(index) {
    const row = at(this.rows, index);
    const label = `Comment on ${row.kind === "context" ? "" : `${row.kind} `}line ${row.new ?? row.old}`;
    const numbers = [row.old, row.new, SIGNS[row.kind]].map((text) => create("span", {}, String(text ?? "")));
    const gutter = create("button", { class: "gutter", tabindex: -1, "aria-label": label }, ...numbers);
    const code = create("code");
    drawCode(code, row, this.#colours?.[index]);
    return create("div", { class: `row ${row.kind}`, "data-stop": this.first + index }, gutter, code);
  }

  async #colour() {
    this.#colours = [];
    // Without colours the diff is still whole.
    this.#colours = await this.#fetchColours().catch(() => []);
    for (const code of this.root.querySelectorAll("code")) {
      const index = Number(code.parentElement?.dataset.stop) - this.first;
      drawCode(code, at(this.rows, index), this.#colours[index]);
    }
  }
}
