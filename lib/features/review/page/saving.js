// @ts-check
/** @import { Comments } from "./comments.js" */
/** @import { Outbox } from "./outbox.js" */
import { byId, copyText } from "./dom.js";
import { describeLines } from "./text.js";

/** @param {Comments} comments */
function everythingTyped(comments) {
  const { value: summary } = /** @type {HTMLTextAreaElement} */ (byId("summary"));
  const parts = comments.written.map(({ comment }) => `${comment.file}, ${describeLines(comment)}:\n${comment.text}`);
  return [summary, ...parts].filter(Boolean).join("\n\n");
}

/** @param {string | undefined} message `undefined` when all is well again. */
export function showTrouble(message) {
  const text = message === undefined ? "" : `${message} Your text is still on this page: copy it before you leave.`;
  byId("trouble").hidden = message === undefined;
  byId("copy").textContent = "Copy my comments";
  // A screen reader would repeat it at each keystroke.
  if (byId("trouble-text").textContent !== text) byId("trouble-text").textContent = text;
}

/**
 * Says whether the draft is saved, and offers a way out if it is not.
 * @param {Outbox} outbox
 * @param {Comments} comments
 */
export function reportSaving(outbox, comments) {
  outbox.onChange = () => {
    byId("saving").textContent = outbox.trouble ? "Not saved" : outbox.isEmpty ? "Draft saved" : "Saving…";
    showTrouble(outbox.trouble && `Not saved: ${outbox.trouble.replace(/\.?$/, ".")}`);
  };
  byId("copy").addEventListener("click", () => copyText(everythingTyped(comments), byId("copy")));
}
