// @ts-check
/** @import { Layout, View } from "./types.ts" */
import { firstStopInSight } from "./cursor.js";
import { byId, closest } from "./dom.js";
import { request } from "./server.js";

/** As in frame.css. Anything narrower has no room for two sides. */
const WIDE = matchMedia("(min-width: 1000px)");

/**
 * Lays a diff out as the reader has chosen, where there is room.
 * @param {View} view
 * @param {Layout} chosen
 */
export function offerLayouts(view, chosen) {
  if (!view.layOut) return;
  const button = byId("split");
  /** @type {boolean | undefined} */
  let isSplit;

  function apply() {
    const wanted = chosen === "split" && WIDE.matches;
    button.ariaPressed = String(chosen === "split");
    if (wanted === isSplit) return;
    const stop = isSplit === undefined || scrollY === 0 ? undefined : firstStopInSight(view);
    const topOf = () => stop === undefined ? 0 : view.element(stop).getBoundingClientRect().top;
    const [top, focused] = [topOf(), document.activeElement];
    byId("sheet").classList.toggle("split", isSplit = wanted);
    view.layOut?.(wanted);
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
    if (stop !== undefined) scrollBy(0, topOf() - top);
  }

  button.hidden = false;
  button.addEventListener("click", () => {
    chosen = chosen === "split" ? "unified" : "split";
    // Not through the outbox: a preference that cannot be kept must not hold the review back.
    request("PUT", "layout", { layout: chosen }).catch(() => {});
    apply();
  });
  WIDE.addEventListener("change", apply);
  // Text is selected on one side only, so that a copy does not mix the two.
  view.root.addEventListener("mousedown", ({ target }) => {
    if (isSplit) view.root.dataset.side = closest(target, ".deleted, .mirror") ? "old" : "new";
  });
  apply();
}
