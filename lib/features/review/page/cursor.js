// @ts-check
/** @import { Span, View } from "./types.ts" */
import { closest } from "./dom.js";

/** The part of the window that the page's bar and a file's header cover. */
const COVERED = 90;

/** @param {EventTarget | null} target */
export function stopAt(target) {
  const element = closest(target, ".card") ? null : closest(target, "[data-stop]");
  return element ? Number(element.dataset.stop) : undefined;
}

/** @param {View} view */
export function firstStopInSight(view) {
  const { left, width } = view.root.getBoundingClientRect();
  for (let y = COVERED; y < innerHeight; y += 16) {
    const stop = stopAt(document.elementFromPoint(left + width / 2, y));
    if (stop !== undefined) return stop;
  }
  return undefined;
}

/** The selected stops: from an anchor, which stays, to a head, which moves. */
export class Cursor {
  /** @type {Span | undefined} */
  span;
  #anchor = 0;
  #head = 0;
  #view;

  /** @param {View} view */
  constructor(view) {
    this.#view = view;
    view.root.addEventListener("expanded", () => this.#paint(true));
  }

  /** The head, unless the reader has scrolled away from it. */
  get stopInSight() {
    if (!this.span) return undefined;
    const { top, bottom } = this.#view.element(this.#head).getBoundingClientRect();
    return bottom > 0 && top < innerHeight ? this.#head : undefined;
  }

  /**
   * @param {number} anchor
   * @param {number} head
   */
  select(anchor, head = anchor) {
    const [least, most] = this.#view.reach(anchor);
    this.#paint(false);
    this.#anchor = anchor;
    this.#head = Math.max(least, Math.min(most, head));
    this.span = [Math.min(anchor, this.#head), Math.max(anchor, this.#head)];
    this.#paint(true);
  }

  /** @param {number} stop */
  canReach(stop) {
    const [least, most] = this.#view.reach(this.#anchor);
    return least <= stop && stop <= most;
  }

  /** @param {number} stop */
  extendTo(stop) {
    this.select(this.span ? this.#anchor : stop, stop);
  }

  /**
   * Selects, focuses and shows a stop.
   * @param {number} stop
   * @param {{extend?: boolean, block?: ScrollLogicalPosition}} options
   */
  moveTo(stop, { extend = false, block = "nearest" } = {}) {
    if (stop < 0 || stop >= this.#view.length) return;
    if (extend) this.extendTo(stop);
    else this.select(stop);
    this.#view.uncover(this.#head);
    const element = this.#view.element(this.#head);
    element.tabIndex = -1;
    element.focus({ preventScroll: true });
    // A stuck header is always in view; its file's start may not be.
    const jumpsToFile = block === "start" && element.matches(".file-header");
    (jumpsToFile ? element.parentElement : element)?.scrollIntoView({ block });
  }

  /** @param {boolean} selected */
  #paint(selected) {
    for (const element of this.span ? this.#view.elements(this.span) : []) {
      element.classList.toggle("selected", selected);
    }
  }
}
