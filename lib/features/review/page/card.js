// @ts-check
/** @import { DraftComment } from "./types.ts" */
import { bindTextBox, create } from "./dom.js";
import { describeLines, visibleName, visibleNodes } from "./text.js";

const LONGEST_QUOTE = 5000;

/** @param {string} quote */
export function drawQuote(quote) {
  const shown = quote.length > LONGEST_QUOTE ? `${quote.slice(0, LONGEST_QUOTE)}…` : quote;
  return quote && create("pre", { class: "quote" }, ...visibleNodes(shown));
}

/**
 * One comment, always ready to edit.
 * @param {DraftComment} comment
 * @param {{apart: boolean, onText: (text: string) => void, onDone: () => void}} options A card that is `apart` from
 *   its lines names its file and quotes them.
 */
export function createCard(comment, { apart, onText, onDone }) {
  const [file, lines] = [visibleName(comment.file), describeLines(comment)];
  const label = `Comment on ${file}, ${lines}`;
  const box = create("textarea", { rows: 1, "aria-label": label, placeholder: "Write a comment" });
  const done = create("button", { class: "quiet done" }, "Done");
  const remove = create("button", { class: "quiet" }, "Delete");
  const card = create(
    "div",
    { class: "card", role: "group", "aria-label": label },
    create("span", { class: "where" }, apart ? `${file}, ${lines}` : lines),
    apart ? drawQuote(comment.quote) : "",
    create("div", { class: "growing" }, box),
    create("div", { class: "actions" }, done, remove),
  );
  bindTextBox(box, comment.text, onText);
  done.addEventListener("click", onDone);
  // The box keeps a deleted text, so that a slip can be undone.
  remove.addEventListener("click", () => {
    if (box.value.trim() === "") return onDone();
    box.disabled = card.classList.toggle("withdrawn");
    remove.textContent = box.disabled ? "Undo delete" : "Delete";
    onText(box.disabled ? "" : box.value);
  });
  card.addEventListener("keydown", ({ key, ctrlKey, metaKey, isComposing }) => {
    if (!isComposing && (key === "Escape" || (key === "Enter" && (ctrlKey || metaKey)))) onDone();
  });
  return { card, box };
}
