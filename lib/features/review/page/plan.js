// @ts-check
/** @import { PlanDocument, View } from "./types.ts" */
import { at, create } from "./dom.js";
import { plural, visibleNodes } from "./text.js";

/** @param {HTMLElement} root */
function revealUnseen(root) {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  /** @type {Text[]} */
  const texts = [];
  while (walker.nextNode()) texts.push(/** @type {Text} */ (walker.currentNode));
  for (const text of texts) {
    const nodes = visibleNodes(text.data);
    if (nodes.length > 1) text.replaceWith(...nodes);
  }
}

/** @param {HTMLElement} root */
function findBlocks(root) {
  const blocks = [...root.querySelectorAll("[data-line]")].map((marked) => ({
    element: /** @type {HTMLElement} */ (marked.closest("pre") ?? marked),
    line: Number(marked.getAttribute("data-line")),
    end: Number(marked.getAttribute("data-end-line")),
  }));
  // A list item that is only a paragraph is one stop, not two.
  return blocks.filter(({ line, end }, index) => blocks[index + 1]?.line !== line || blocks[index + 1]?.end !== end);
}

/**
 * @param {PlanDocument} plan
 * @returns {View}
 */
export function planView({ name, source, html }) {
  const root = create("article", { class: "plan" });
  // The page's only HTML from elsewhere. The server has escaped all that the plan's author wrote.
  root.innerHTML = html;
  revealUnseen(root);
  for (const table of root.querySelectorAll("table")) {
    const frame = create("div", { class: "table" });
    table.replaceWith(frame);
    frame.append(table);
  }
  const blocks = findBlocks(root);
  for (const [stop, { element }] of blocks.entries()) {
    element.classList.add("block");
    element.dataset.stop = String(stop);
  }

  return {
    root,
    length: blocks.length,
    sections: blocks.flatMap(({ element: { localName, textContent } }, start) =>
      /^h[1-3]$/.test(localName) ? { start, label: create("span", { class: `entry ${localName}` }, textContent) } : []
    ),
    contentsTitle: "Contents",
    totals: [plural(source.match(/\S+/g)?.length ?? 0, "word")],
    hint: "Click any passage to comment. Shift-click for several.",
    element: (stop) => at(blocks, stop).element,
    attach(card, stop) {
      const { element } = at(blocks, stop);
      if (element.matches("li")) element.append(card);
      else (element.closest(".table") ?? element).after(card);
    },
    reach: () => [0, blocks.length - 1],
    placeOf([first, last]) {
      return { file: name, side: "new", line: at(blocks, first).line, end_line: at(blocks, last).end };
    },
    spanOf({ file, line, end_line }) {
      if (file !== name || line === null || end_line === null) return undefined;
      const exact = blocks.findIndex((block) => block.line === line && block.end === end_line);
      if (exact >= 0) return [exact, exact];
      const [first, last] = [line, end_line].map((number) => blocks.findLastIndex((block) => block.line <= number));
      return first !== undefined && last !== undefined && first >= 0 ? [first, last] : undefined;
    },
  };
}
