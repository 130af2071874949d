// @ts-check
/** @import { View } from "./types.ts" */
/** @import { Cursor } from "./cursor.js" */
import { firstStopInSight } from "./cursor.js";
import { byId, create } from "./dom.js";
import { plural } from "./text.js";

/** As in frame.css. */
const BESIDE = matchMedia("(min-width: 1280px)");
/** After a jump, the rows in sight have yet to be drawn. */
const SETTLE_MS = 100;

/**
 * Lists the files or headings, and follows the reader. Returns a function that counts comments, given their stops.
 * @param {View} view
 * @param {Cursor} cursor
 * @returns {(stops: number[]) => void}
 */
export function showContents(view, cursor) {
  const contents = /** @type {HTMLDetailsElement} */ (byId("contents"));
  const entries = view.sections.map(({ start, label }) => {
    const badge = create("span", { class: "badge", role: "img", hidden: "" });
    const button = create("button", {}, label, badge);
    button.addEventListener("click", () => {
      contents.open = BESIDE.matches;
      cursor.moveTo(start, { block: "start" });
    });
    byId("entries").append(create("li", {}, button));
    return { start, button, badge, count: 0 };
  });
  /** @param {number} stop */
  const entryOf = (stop) => entries.findLast(({ start }) => start <= stop);

  /** @type {HTMLElement | undefined} */
  let current;
  function follow() {
    const button = entryOf(firstStopInSight(view) ?? -1)?.button;
    if (!button || button === current) return;
    current?.removeAttribute("aria-current");
    current = button;
    button.setAttribute("aria-current", "true");
    // `scrollIntoView` would interrupt the page's own scrolling.
    const list = byId("entries");
    const { offsetTop, offsetHeight } = button.parentElement ?? button;
    list.scrollTop = Math.min(offsetTop, Math.max(list.scrollTop, offsetTop + offsetHeight - list.clientHeight));
  }

  byId("contents-title").textContent = view.contentsTitle;
  contents.hidden = entries.length === 0;
  contents.open = BESIDE.matches;
  BESIDE.addEventListener("change", () => contents.open = BESIDE.matches);
  let timer = setTimeout(follow, SETTLE_MS);
  addEventListener("scroll", () => {
    clearTimeout(timer);
    timer = setTimeout(follow, SETTLE_MS);
  });

  return (stops) => {
    const groups = Map.groupBy(stops, entryOf);
    for (const entry of entries) {
      const count = groups.get(entry)?.length ?? 0;
      if (count === entry.count) continue;
      entry.count = count;
      Object.assign(entry.badge, { hidden: count === 0, textContent: count, ariaLabel: plural(count, "comment") });
    }
  };
}
