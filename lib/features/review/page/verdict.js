// @ts-check
/** @import { Verdict } from "./types.ts" */
/** @import { Comments } from "./comments.js" */
/** @import { Outbox } from "./outbox.js" */
import { showFinished } from "./delivery.js";
import { bindTextBox, byId } from "./dom.js";
import { showTrouble } from "./saving.js";
import { messageOf, request } from "./server.js";

/** @type {[id: string, verdict: Verdict][]} */
const BUTTONS = [["approve", "approved"], ["request-changes", "changes_requested"]];

/** @param {boolean} busy Nothing can be typed while the review is on its way, as it would be left behind. */
function setBusy(busy) {
  for (const id of ["desk", "verdict"]) byId(id).inert = busy;
}

/**
 * The summary, and the two ways to end the review.
 * @param {string} savedSummary
 * @param {Outbox} outbox
 * @param {Comments} comments
 */
export function offerVerdicts(savedSummary, outbox, comments) {
  const summary = /** @type {HTMLTextAreaElement} */ (byId("summary"));
  bindTextBox(summary, savedSummary, (text) => outbox.send("PUT", "summary", { text }));
  addEventListener("input", () => byId("refusal").textContent = "");

  /** @param {Verdict} verdict */
  async function submit(verdict) {
    if (verdict === "changes_requested" && comments.written.length === 0 && summary.value.trim() === "") {
      byId("refusal").textContent = "Say what should change, in a comment or in the summary.";
      return summary.focus();
    }
    setBusy(true);
    try {
      await outbox.flush();
      if (outbox.isEmpty) return showFinished(verdict, await request("POST", "submit", { verdict }));
    } catch (error) {
      showTrouble(`Not submitted: ${messageOf(error)}`);
    }
    setBusy(false);
    byId("copy").focus();
  }

  for (const [id, verdict] of BUTTONS) byId(id).addEventListener("click", () => submit(verdict));
  setBusy(false);
}
