// @ts-check
/** @import { Row, Span, Token } from "./types.ts" */
import { LONGEST_LINE } from "./code.js";
import { create } from "./dom.js";
import { Rows } from "./rows.js";
import { messageOf } from "./server.js";
import { plural, visibleNodes } from "./text.js";

export const STEP = 20;

/**
 * @typedef {object} Surroundings
 * @property {Span} lines The stops of all the file's lines.
 * @property {((span: Span) => Promise<void>) | undefined} expand Missing if the file's text cannot be had.
 */

/** Unchanged lines that are not shown yet. They have their stops already, so that showing them renumbers nothing. */
export class Gap {
  root = create("div", { class: "gap" });
  #numbers;
  #heading;
  #around;

  /**
   * @param {Span} span
   * @param {{old: number, new: number}} numbers Those of its first line.
   * @param {string} heading The function that it ends in, as git sees it.
   * @param {Surroundings} around
   */
  constructor([first, last], numbers, heading, around) {
    this.first = first;
    this.last = last;
    this.#numbers = numbers;
    this.#heading = heading;
    this.#around = around;
  }

  layOut() {
    const { first, last } = this;
    const [count, [top, bottom]] = [last - first + 1, this.#around.lines];
    const isLong = count > STEP;
    this.root.replaceChildren(
      isLong && first > top ? this.#button("down", `↓ ${STEP}`, [first, first + STEP - 1]) : "",
      isLong && last < bottom ? this.#button("up", `↑ ${STEP}`, [last - STEP + 1, last]) : "",
      this.#button("all", `Show ${isLong ? "all " : ""}${plural(count, "line")}`, [first, last]),
      create("code", {}, ...visibleNodes(this.#heading)),
    );
  }

  /**
   * @param {"old" | "new"} side
   * @param {number} number
   */
  stopOf(side, number) {
    const stop = this.first + number - this.#numbers[side];
    return this.first <= stop && stop <= this.last ? stop : undefined;
  }

  /**
   * What takes its place when some stops are shown.
   * @param {Span} span
   * @param {Token[][]} lines The whole file.
   * @returns {(Gap | Rows)[]}
   */
  opened(span, lines) {
    const [first, last] = [Math.max(span[0], this.first), Math.min(span[1], this.last)];
    if (first > last) return [this];
    const from = this.#numbersAt(first).new - 1;
    const tokens = lines.slice(from, from + last - first + 1);
    /** @type {Row[]} */
    const rows = tokens.map((line, offset) => (
      { kind: "context", text: line.map(([text]) => text).join(""), ...this.#numbersAt(first + offset) }
    ));
    const colours = rows.map(({ text }, index) => text.length > LONGEST_LINE ? undefined : tokens[index]);
    return [
      new Gap([this.first, first - 1], this.#numbers, "", this.#around),
      new Rows(first, rows, () => Promise.resolve(colours)),
      new Gap([last + 1, this.last], this.#numbersAt(last + 1), this.#heading, this.#around),
    ].filter((part) => part.first <= part.last);
  }

  /** @param {number} stop */
  #numbersAt(stop) {
    return { old: this.#numbers.old + stop - this.first, new: this.#numbers.new + stop - this.first };
  }

  /**
   * @param {string} kind
   * @param {string} text
   * @param {Span} span
   */
  #button(kind, text, span) {
    const [from, to] = span.map((stop) => this.#numbersAt(stop).new);
    const label = from === to ? `Show line ${from}` : `Show lines ${from}–${to}`;
    const button = create("button", { class: `quiet ${kind}`, title: label, "aria-label": label }, text);
    button.disabled = !this.#around.expand;
    button.addEventListener("click", async () => {
      const neighbour = kind === "up" ? this.root.nextElementSibling : this.root.previousElementSibling;
      try {
        await this.#around.expand?.(span);
      } catch (error) {
        return this.root.lastElementChild?.replaceChildren(messageOf(error));
      }
      // What is left of the gap lies beyond the new rows. Its button takes the focus, for Enter to go on.
      const beyond = kind === "up" ? "previousElementSibling" : "nextElementSibling";
      const rest = kind === "all" ? undefined : neighbour?.[beyond]?.[beyond];
      /** @type {HTMLElement | null | undefined} */
      const next = rest?.querySelector(`.${kind}, .all`);
      next?.focus({ preventScroll: true });
    });
    return button;
  }
}
