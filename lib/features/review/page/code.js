// @ts-check
/** @import { Row, Token } from "./types.ts" */
import { create } from "./dom.js";
import { plural, visibleNodes } from "./text.js";

/** Laying out a minified file's one line would freeze the page. */
export const LONGEST_LINE = 2000;
const MORE = 20_000;

/**
 * Fills a row's code cell.
 * @param {Element} cell
 * @param {Row} row
 * @param {Token[]} tokens
 */
export function drawCode(cell, { text, unterminated }, tokens = [[text.slice(0, LONGEST_LINE)]]) {
  cell.replaceChildren(
    ...tokens.flatMap(([run, classes]) =>
      classes ? create("span", { class: classes }, ...visibleNodes(run)) : visibleNodes(run)
    ),
    text.length > LONGEST_LINE ? moreButton(text) : "",
    unterminated ? create("span", { class: "remark" }, "no line break at the end") : "",
  );
}

/** @param {string} text */
function moreButton(text) {
  let shown = LONGEST_LINE;
  const label = () => `Show more: ${plural(text.length - shown, "character")} left`;
  const button = create("button", { class: "remark" }, label());
  button.addEventListener("click", () => {
    // A block of its own, so that what is already shown is not laid out again.
    button.before(create("div", {}, ...visibleNodes(text.slice(shown, shown += MORE))));
    if (shown < text.length) button.textContent = label();
    else button.remove();
  });
  return button;
}
