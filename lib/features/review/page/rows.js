// @ts-check
/** @import { Row, Token } from "./types.ts" */
import { drawCode, LONGEST_LINE } from "./code.js";
import { at, create } from "./dom.js";
import { request } from "./server.js";
import { visibleText } from "./text.js";

const CHUNK_ROWS = 60;
const SIGNS = { added: "+", deleted: "−", context: "" };

/** @type {WeakMap<Element, () => void>} */
const drawers = new WeakMap();
const approaching = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) if (isIntersecting) drawers.get(target)?.();
}, { rootMargin: "100% 0px" });

/** A file's rows. A chunk of them is drawn when it comes near; until then it is plain text, for the browser's search. */
export class Rows {
  /** @type {HTMLElement[]} */
  chunks = [];
  /** @type {Map<number, HTMLElement>} */
  #drawn = new Map();
  /** @type {Token[][] | null | undefined} `undefined` until they are asked for. */
  #colours;
  #rows;
  #file;
  #stops;

  /**
   * @param {Row[]} rows
   * @param {number} file The file's index.
   * @param {number[]} stops Each row's stop.
   */
  constructor(rows, file, stops) {
    this.#rows = rows;
    this.#file = file;
    this.#stops = stops;
    for (let first = 0; first < rows.length; first += CHUNK_ROWS) {
      const lines = rows.slice(first, first + CHUNK_ROWS).map(({ text }) => text.slice(0, LONGEST_LINE));
      const chunk = create("div", { class: "chunk waiting" }, visibleText(lines.join("\n")));
      chunk.style.setProperty("--rows", String(lines.length));
      drawers.set(chunk, () => this.element(first));
      approaching.observe(chunk);
      this.chunks.push(chunk);
    }
  }

  /** @param {number} index */
  element(index) {
    if (!this.#drawn.has(index)) this.#drawChunk(Math.floor(index / CHUNK_ROWS));
    return /** @type {HTMLElement} */ (this.#drawn.get(index));
  }

  /** @param {number} position */
  #drawChunk(position) {
    const [chunk, first] = [at(this.chunks, position), position * CHUNK_ROWS];
    approaching.unobserve(chunk);
    chunk.classList.remove("waiting");
    chunk.replaceChildren(...this.#rows.slice(first, first + CHUNK_ROWS).map((_, n) => this.#drawRow(first + n)));
    if (this.#colours === undefined) this.#fetchColours();
  }

  /** @param {number} index */
  #drawRow(index) {
    const row = at(this.#rows, index);
    const code = create("code");
    const element = create("div", { class: `row ${row.kind}` }, code);
    if (row.kind !== "hunk") {
      const label = `Comment on ${row.kind === "context" ? "" : `${row.kind} `}line ${row.new ?? row.old}`;
      const numbers = [row.old, row.new, SIGNS[row.kind]].map((text) => create("span", {}, String(text ?? "")));
      element.prepend(create("button", { class: "gutter", tabindex: -1, "aria-label": label }, ...numbers));
      element.dataset.stop = String(this.#stops[index]);
    }
    drawCode(code, row, this.#colours?.[index]);
    this.#drawn.set(index, element);
    return element;
  }

  async #fetchColours() {
    this.#colours = null;
    // Without colours the diff is still whole.
    this.#colours = await request("GET", `colours/${this.#file}`).catch(() => null);
    if (!this.#colours) return;
    for (const [index, { lastElementChild: code }] of this.#drawn) {
      if (code) drawCode(code, at(this.#rows, index), this.#colours[index]);
    }
  }
}
