// @ts-check
/** @import { Comments } from "./comments.js" */
/** @import { Cursor } from "./cursor.js" */
import { stopAt } from "./cursor.js";
import { closest } from "./dom.js";

/**
 * A click, a shift-click or a drag starts a comment.
 * @param {HTMLElement} root
 * @param {Cursor} cursor
 * @param {Comments} comments
 */
export function listenToPointer(root, cursor, comments) {
  let dragging = false;

  /** @param {MouseEvent} event */
  function pick({ target, shiftKey }) {
    const stop = stopAt(target);
    if (stop === undefined) return false;
    if (shiftKey && cursor.canReach(stop)) cursor.extendTo(stop);
    else cursor.select(stop);
    return true;
  }

  root.addEventListener("mousedown", (event) => {
    if (event.button !== 0) return;
    dragging = closest(event.target, ".gutter") !== null && pick(event);
    // Otherwise the browser selects text.
    if (dragging || (event.shiftKey && closest(event.target, ".block") && !closest(event.target, ".card"))) {
      event.preventDefault();
    }
  });
  root.addEventListener("mouseover", ({ target }) => {
    const stop = stopAt(target);
    if (dragging && stop !== undefined) cursor.extendTo(stop);
  });
  addEventListener("mouseup", () => {
    if (dragging) comments.begin();
    dragging = false;
  });
  root.addEventListener("click", (event) => {
    const { target, detail } = event;
    const onBlock = closest(target, ".block") && !closest(target, "a") && getSelection()?.type !== "Range";
    // A screen reader clicks without pressing a mouse button.
    const onButton = closest(target, detail === 0 ? ".gutter, .on-file" : ".on-file");
    if ((onBlock || onButton) && pick(event)) comments.begin();
  });
}
