// @ts-check
/** @import { View } from "./types.ts" */
/** @import { Comments } from "./comments.js" */
/** @import { Cursor } from "./cursor.js" */
import { firstStopInSight } from "./cursor.js";
import { byId, closest } from "./dom.js";

/** @param {string} selector Of a button, which does nothing unless it is shown. */
function press(selector) {
  const button = document.querySelector(selector);
  if (button instanceof HTMLElement && button.checkVisibility()) button.click();
}

/**
 * index.html has the list that `?` shows.
 * @param {View} view
 * @param {Cursor} cursor
 * @param {Comments} comments
 * @param {number[]} recalled The stops that have a comment of the last round.
 */
export function listenToKeys(view, cursor, comments, recalled) {
  const list = /** @type {HTMLDialogElement} */ (byId("keys"));
  const here = () => cursor.stopInSight ?? firstStopInSight(view) ?? 0;
  const sectionStarts = () => view.sections.map(({ start }) => start);
  const commentStarts = () =>
    comments.written.flatMap(({ span }) => span?.[0] ?? []).concat(recalled).sort((a, b) => a - b);

  /**
   * @param {number} direction
   * @param {boolean} extend
   */
  function step(direction, extend) {
    const stop = cursor.stopInSight;
    if (stop === undefined) cursor.moveTo(here());
    else cursor.moveTo(view.next(stop, direction), { extend });
  }

  /**
   * @param {number[]} stops In order.
   * @param {number} direction
   * @param {ScrollLogicalPosition} block
   */
  function jump(stops, direction, block) {
    const from = here();
    const next = direction > 0 ? stops.find((stop) => stop > from) : stops.findLast((stop) => stop < from);
    if (next !== undefined) cursor.moveTo(next, { block });
  }

  /** @type {Record<string, (shift: boolean) => void>} */
  const anywhere = {
    j: (shift) => step(1, shift),
    k: (shift) => step(-1, shift),
    n: () => jump(sectionStarts(), 1, "start"),
    p: () => jump(sectionStarts(), -1, "start"),
    "]": () => jump(commentStarts(), 1, "center"),
    "[": () => jump(commentStarts(), -1, "center"),
    c: () => {
      if (cursor.stopInSight === undefined) cursor.select(here());
      comments.begin();
    },
    e: () => comments.edit(),
    s: () => byId("summary").focus(),
    l: () => press("#split"),
    w: () => press("#scopes [aria-pressed=false]"),
    "?": () => list.showModal(),
  };
  for (const [key, act] of Object.entries(view.keys)) anywhere[key] = () => cursor.moveTo(act(here()));
  /** @type {typeof anywhere} Elsewhere these keys keep their usual meaning. */
  const onStop = {
    arrowdown: (shift) => step(1, shift),
    arrowup: (shift) => step(-1, shift),
    enter: () => comments.begin(),
    escape: () => cursor.moveTo(here()),
  };

  addEventListener("keydown", (event) => {
    const { target, key, shiftKey, ctrlKey, metaKey, altKey } = event;
    // Some layouts need AltGr or Option for brackets.
    const isShortcut = metaKey || ((ctrlKey || altKey) && /^\w+$/.test(key)) || (ctrlKey && !altKey);
    if (target === byId("summary") && key === "Escape") cursor.moveTo(here());
    if (isShortcut || list.open || closest(target, "textarea") || byId("desk").hidden) return;
    const isOnStop = closest(target, "[data-stop]") === target;
    const action = anywhere[key.toLowerCase()] ?? (isOnStop ? onStop[key.toLowerCase()] : undefined);
    if (!action) return;
    event.preventDefault();
    action(shiftKey);
  });
  byId("show-keys").addEventListener("click", () => list.showModal());
  byId("hide-keys").addEventListener("click", () => list.close());
}
