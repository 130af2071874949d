// @ts-check
// Shows how a plan differs from that of the last round.
/** @import { Block, PlanEdit } from "./types.ts" */
import { create } from "./dom.js";
import { plural, visibleNodes } from "./text.js";

/**
 * Marks the blocks that are new, and puts what they replaced above them.
 * @param {HTMLElement} root
 * @param {Block[]} blocks
 * @param {PlanEdit[]} edits
 */
export function markEdits(root, blocks, edits) {
  for (const { line, count, removed } of edits) {
    const edited = Array.from({ length: count }, (_, offset) => line + offset)
      .flatMap((number) => blocks.findLast((block) => block.line <= number && number <= block.end) ?? []);
    for (const { element } of edited) element.classList.add("edited");
    if (removed === "") continue;
    const former = create("del", { class: "removed" }, ...visibleNodes(removed));
    const around = blocks.findLast((block) => block.line < line && line <= block.end);
    const next = (edited[0] ?? around ?? blocks.find((block) => block.line >= line))?.element;
    if (next) (next.closest(".table") ?? next).before(former);
    else root.append(former);
  }
}

/**
 * Hides what has no edit, but for the headings. Returns a function that shows an element again.
 * @param {HTMLElement} root
 */
export function foldUnedited(root) {
  /** @type {Element[][]} */
  const groups = [[]];
  for (const child of root.children) {
    if (child.matches("h1, h2, h3, h4, h5, h6, .edited, .removed, :has(.edited, .removed)")) groups.push([]);
    else groups.at(-1)?.push(child);
  }
  /** @type {Map<Element | null, () => void>} */
  const openers = new Map();
  for (const group of groups.filter(({ length }) => length > 0)) {
    const button = create("button", { class: "quiet unedited" }, `Show ${plural(group.length, "unchanged passage")}`);
    const open = () => {
      button.remove();
      for (const element of group) element.removeAttribute("hidden");
    };
    button.addEventListener("click", open);
    group[0]?.before(button);
    for (const element of group) {
      element.setAttribute("hidden", "");
      openers.set(element, open);
    }
  }
  return (/** @type {Element} */ element) => openers.get(element.closest("[hidden]"))?.();
}
