// @ts-check
/** @import { ChangedFile, Place, Row, Span, Token } from "./types.ts" */
import { at, create, putCard } from "./dom.js";
import { drawHeader, drawLabel } from "./file_header.js";
import { Gap, STEP } from "./gap.js";
import { Rows } from "./rows.js";
import { request } from "./server.js";
import { visibleName } from "./text.js";

/** How many lines are shown around a comment that lies in a gap, and at most how many of its own. */
const [AROUND, WITHIN] = [3, 100];

/** One file of a diff. Its stops are its header, at `start`, and then all its lines, shown or not. */
export class FileView {
  isViewed = false;
  onViewed = () => {};
  onExpanded = () => {};
  #body = create("div");
  #split = false;
  /** @type {(Rows | Gap)[]} */
  #parts = [];
  /** @type {Token[][] | undefined} */
  #lines;
  /** @type {Promise<Token[][]> | undefined} */
  #colours;
  #controls;

  /**
   * @param {ChangedFile} file
   * @param {number} index
   * @param {number} start
   * @param {boolean | "changed"} viewed
   */
  constructor(file, index, start, viewed) {
    this.file = file;
    this.index = index;
    this.start = start;
    this.last = this.#divide();
    this.label = drawLabel(file);
    const { header, fold, tick } = this.#controls = drawHeader(file, start, viewed === "changed");
    const notes = [...file.oldPath ? [`Renamed from ${visibleName(file.oldPath)}.`] : [], ...file.notes].join(" ");
    this.#body.append(notes && create("p", { class: "notes" }, notes), ...this.#parts.map(({ root }) => root));
    this.section = create("section", { class: "file" }, header, this.#body);
    const highest = Math.max(100, this.last - start);
    this.section.style.setProperty("--digits", String(String(highest).length));
    this.section.style.setProperty("--rows", String(file.rows.length + (notes ? 4 : 2)));
    this.#showViewed(viewed === true);
    this.fold(this.isViewed || file.generated !== undefined);
    fold.addEventListener("click", () => this.toggleFolded());
    tick.addEventListener("click", () => this.toggleViewed());
  }

  /** Makes the parts, and returns the last stop. */
  #divide() {
    const { rows, length } = this.file;
    const next = { old: 1, new: 1 };
    /** @type {Span} */
    const lines = [this.start + 1, this.start];
    const expand = length === undefined ? undefined : this.#expand.bind(this);
    const skip = (/** @type {number} */ count, heading = "") => {
      if (count > 0) {
        this.#parts.push(new Gap([lines[1] + 1, lines[1] += count], { ...next }, heading, { lines, expand }));
      }
    };
    const headings = rows.flatMap(({ kind }, index) => kind === "hunk" ? index : []);
    for (const [position, heading] of headings.entries()) {
      const [from, to] = [heading + 1, headings[position + 1]];
      const hunk = rows.slice(from, to);
      const opening = at(hunk, 0);
      const count = opening.new ? opening.new - next.new : (opening.old ?? 0) - next.old;
      skip(count, at(rows, heading).text.replace(/^@@.*?@@ ?/, ""));
      this.#parts.push(new Rows(lines[1] + 1, hunk, async () => (await this.#fetchColours()).slice(from, to)));
      lines[1] += hunk.length;
      for (const side of /** @type {const} */ (["old", "new"])) {
        next[side] = (hunk.findLast((row) => row[side])?.[side] ?? next[side] + count - 1) + 1;
      }
    }
    skip((length ?? 0) - next.new + 1);
    return lines[1];
  }

  #fetchColours() {
    return this.#colours ??= request("GET", `colours/${this.index}`);
  }

  /** @param {boolean} split A file that has only one side does without the other. */
  layOut(split) {
    this.#split = split && this.file.status !== "added" && this.file.status !== "deleted";
    for (const part of this.#parts) part.layOut(this.#split);
  }

  get isFolded() {
    return this.#body.hidden === true;
  }

  /** @param {boolean} folded */
  fold(folded) {
    this.#body.hidden = folded;
    this.section.classList.toggle("folded", folded);
    this.#controls.fold.ariaExpanded = String(!folded);
  }

  toggleFolded(folded = !this.isFolded) {
    this.fold(folded);
    // The header may have been stuck, far below the file's start.
    if (folded) this.section.scrollIntoView({ block: "nearest" });
  }

  toggleViewed() {
    this.#showViewed(!this.isViewed);
    this.#controls.header.querySelector(".stale")?.remove();
    this.toggleFolded(this.isViewed);
    this.onViewed();
  }

  /** @param {boolean} viewed */
  #showViewed(viewed) {
    this.isViewed = viewed;
    this.#controls.tick.ariaChecked = String(viewed);
    this.label.classList.toggle("viewed", viewed);
  }

  /** @param {Span} span */
  async #expand(span) {
    if (!this.#parts.some((part) => part instanceof Gap && part.first <= span[1] && span[0] <= part.last)) return;
    const lines = this.#lines ??= /** @type {Token[][]} */ (await request("GET", `lines/${this.index}`));
    this.#parts = this.#parts.flatMap((part) => {
      const parts = part instanceof Gap ? part.opened(span, lines) : [part];
      if (parts[0] === part) return part;
      for (const each of parts) each.layOut(this.#split);
      part.root.replaceWith(...parts.map(({ root }) => root));
      return parts;
    });
    this.onExpanded();
  }

  /** @param {number} stop Shows more lines before and after those that it is among, or from the header all of them. */
  expandAround(stop) {
    this.fold(false);
    const gaps = this.#parts.filter((part) => part instanceof Gap);
    const [above, below] = [gaps.findLast(({ last }) => last < stop), gaps.find(({ first }) => first > stop)];
    if (stop === this.start) return this.#expand([stop, this.last]);
    return this.#expand([above ? above.last - STEP + 1 : stop, below ? below.first + STEP - 1 : stop]);
  }

  /** @param {Place} place Shows its lines, if they lie in a gap. */
  async expandFor(place) {
    const [first, last] = this.#endsOf(place) ?? [];
    if (first === undefined || last === undefined || (this.#runAt(first) && this.#runAt(last))) return;
    await this.#expand([first - AROUND, Math.min(last, first + WITHIN) + AROUND]);
    await this.#expand([last - AROUND, last + AROUND]);
  }

  get #runs() {
    return this.#parts.filter((part) => part instanceof Rows);
  }

  /** @param {number} stop */
  #runAt(stop) {
    return this.#runs.find(({ first, last }) => first <= stop && stop <= last);
  }

  /** @param {number} stop */
  element(stop) {
    return this.#runAt(stop)?.element(stop) ?? this.#controls.header;
  }

  /**
   * @param {HTMLElement} card
   * @param {number} stop
   */
  attach(card, stop) {
    const run = this.#runAt(stop);
    if (run) run.attach(card, stop);
    else putCard(card, this.#controls.header);
  }

  /**
   * The lines of a span that lie in no gap.
   * @param {Span} span
   * @returns {{stop: number, row: Row, run: Rows}[]}
   */
  shownIn([first, last]) {
    return this.#runs.flatMap((run) => {
      const from = Math.max(first, run.first);
      return run.rows.slice(from - run.first, Math.max(0, last - run.first + 1))
        .map((row, offset) => ({ stop: from + offset, row, run }));
    });
  }

  /** @returns {Span} The first and the last line that lie in no gap. */
  get reach() {
    return [this.#runs[0]?.first ?? this.start, this.#runs.at(-1)?.last ?? this.start];
  }

  /**
   * The nearest stop in sight from this one on. Past the last, that is the next file's header.
   * @param {number} stop
   * @param {number} direction
   */
  nearest(stop, direction) {
    const runs = this.isFolded ? [] : this.#runs;
    if (stop === this.start) return stop;
    return direction > 0
      ? Math.max(stop, runs.find(({ last }) => last >= stop)?.first ?? this.last + 1)
      : Math.min(stop, runs.findLast(({ first }) => first <= stop)?.last ?? this.start);
  }

  /** @param {Place} place */
  #endsOf({ side, line, end_line }) {
    if (line === null) return undefined;
    return [line, end_line ?? line].map((number) => this.#parts.map((part) => part.stopOf(side, number)).find(Boolean));
  }

  /**
   * @param {Place} place
   * @returns {Span | undefined}
   */
  spanOf(place) {
    if (place.line === null) return [this.start, this.start];
    const [first = -1, last = -1] = this.#endsOf(place) ?? [];
    return first <= last && this.#runAt(first) && this.#runAt(last) ? [first, last] : undefined;
  }
}
