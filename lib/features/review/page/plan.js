// @ts-check
/** @import { Block, Opening, PlanDocument, Place, Span, View } from "./types.ts" */
import { at, create, putCard } from "./dom.js";
import { foldUnedited, markEdits } from "./plan_edits.js";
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

/**
 * @param {HTMLElement} root
 * @returns {Block[]}
 */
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
 * @param {Opening} opening
 * @returns {View}
 */
export function planView({ name, source, html, edits = [] }, { scope }) {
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
  markEdits(root, blocks, edits);
  const unfold = scope === "since" ? foldUnedited(root) : () => {};

  /** @param {Span} span */
  const elements = ([first, last]) => blocks.slice(first, last + 1).map(({ element }) => element);

  /**
   * @param {Place} place
   * @returns {Span | undefined}
   */
  function spanOf({ file, line, end_line }) {
    if (file !== name || line === null || end_line === null) return undefined;
    const exact = blocks.findIndex((block) => block.line === line && block.end === end_line);
    if (exact >= 0) return [exact, exact];
    const [first, last] = [line, end_line].map((number) => blocks.findLastIndex((block) => block.line <= number));
    return first !== undefined && last !== undefined && first >= 0 ? [first, last] : undefined;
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
    keys: {},
    element: (stop) => at(blocks, stop).element,
    elements,
    next(stop, direction) {
      do stop += direction; while (blocks[stop]?.element.closest("[hidden]"));
      return stop;
    },
    uncover: (stop) => unfold(at(blocks, stop).element),
    prepare(place) {
      const span = spanOf(place);
      if (span) elements(span).forEach(unfold);
    },
    attach(card, stop) {
      const { element } = at(blocks, stop);
      if (element.matches("li")) element.append(card);
      else putCard(card, element.closest(".table") ?? element);
    },
    reach: () => [0, blocks.length - 1],
    placeOf([first, last]) {
      return { file: name, side: "new", line: at(blocks, first).line, end_line: at(blocks, last).end };
    },
    spanOf,
  };
}
