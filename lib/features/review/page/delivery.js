// @ts-check
// What becomes of the review: said beforehand, and once it is submitted.
/** @import { Delivery, Receipt, Verdict } from "./types.ts" */
import { byId, copyText, create } from "./dom.js";
import { request } from "./server.js";
import { plural, visibleName, visibleText } from "./text.js";

/** @param {string} text A message of wt's, with commands in backticks. */
function withCode(text) {
  return visibleText(text).split(/`([^`]+)`/).map((part, index) => index % 2 ? create("code", {}, part) : part);
}

/** @param {Delivery} delivery */
function obstacleOf({ error = "", hint = "" }) {
  return withCode(`${error.replace(/\.?$/, ".")} ${hint}`);
}

/** Says whether the agent can be reached. The reader may mend that in another window, so it looks again on return. */
export function watchAgent() {
  async function look() {
    /** @type {Delivery | undefined} */
    const delivery = await request("GET", "agent").catch(() => undefined);
    if (!delivery) return;
    byId("recipient").textContent = delivery.agent ? `Goes to ${visibleName(delivery.agent)}` : "";
    byId("obstacle").replaceChildren(
      ...delivery.error ? ["As things are, this review can only be saved. ", ...obstacleOf(delivery)] : [],
    );
  }
  addEventListener("focus", () => byId("finished").hidden && look());
  look();
}

/** @param {Receipt} receipt */
function fateOf({ count, delivery }) {
  const review = `Your review${count > 0 ? ` with ${plural(count, "comment")}` : ""}`;
  if (delivery?.error) return [`${review} is saved, but did not reach the agent. `, ...obstacleOf(delivery)];
  const fate = delivery?.sent
    ? `was sent to ${visibleName(delivery.agent ?? "the agent")}`
    : delivery
    ? "is saved. It asks for nothing, so the agent was left alone"
    : "is saved, and wt has printed it";
  return [`${review} ${fate}. You can close this tab.`];
}

/**
 * @param {Verdict} verdict
 * @param {Receipt} receipt
 */
export function showFinished(verdict, receipt) {
  const outcome = verdict === "approved" ? "Approved" : "Changes requested";
  const failed = receipt.delivery?.error !== undefined;
  for (const part of ["desk", "bottom", "saving", "split", "show-keys"]) byId(part).hidden = true;
  document.title = `${outcome} · ${document.title}`;
  byId("outcome").textContent = outcome;
  byId("fate").append(...fateOf(receipt));
  byId("again-label").textContent = failed ? "To try again:" : "To read it again:";
  byId("again").textContent = `wt review --show ${receipt.id}${failed ? " --send" : ""}`;
  byId("copy-review").addEventListener("click", () => copyText(receipt.feedback, byId("copy-review")));
  Object.assign(byId("finished"), { className: failed ? "undelivered" : verdict, hidden: false });
  byId("outcome").focus();
}
