// @ts-check
/** @import { Verdict } from "./types.ts" */
/** @import { Comments } from "./comments.js" */
/** @import { Outbox } from "./outbox.js" */
import { bindTextBox, byId } from "./dom.js";
import { showTrouble } from "./saving.js";
import { messageOf, request } from "./server.js";
import { plural } from "./text.js";

/** @type {[id: string, verdict: Verdict][]} */
const BUTTONS = [["approve", "approved"], ["request-changes", "changes_requested"]];

/** @param {boolean} busy Nothing can be typed while the review is on its way, as it would be left behind. */
function setBusy(busy) {
  for (const id of ["desk", "verdict"]) byId(id).inert = busy;
}

/**
 * @param {Verdict} verdict
 * @param {number} count
 * @param {string} id
 */
function showFinished(verdict, count, id) {
  const outcome = verdict === "approved" ? "Approved" : "Changes requested";
  for (const part of ["desk", "bottom", "saving", "show-keys"]) byId(part).hidden = true;
  document.title = `${outcome} · ${document.title}`;
  byId("outcome").textContent = outcome;
  const sent = count > 0 ? ` with ${plural(count, "comment")}` : "";
  byId("sent").textContent = `Your review was sent${sent}. You can close this tab.`;
  byId("again").textContent = `wt review --show ${id}`;
  Object.assign(byId("finished"), { className: verdict, hidden: false });
  byId("outcome").focus();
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
    const count = comments.written.length;
    if (verdict === "changes_requested" && count === 0 && summary.value.trim() === "") {
      byId("refusal").textContent = "Say what should change, in a comment or in the summary.";
      return summary.focus();
    }
    setBusy(true);
    try {
      await outbox.flush();
      if (outbox.isEmpty) return showFinished(verdict, count, (await request("POST", "submit", { verdict })).id);
    } catch (error) {
      showTrouble(`Not sent: ${messageOf(error)}`);
    }
    setBusy(false);
    byId("copy").focus();
  }

  for (const [id, verdict] of BUTTONS) byId(id).addEventListener("click", () => submit(verdict));
  setBusy(false);
}
