// @ts-check
// The review before this one: its comments, and the choice between what is new and all of it.
/** @import { EarlierComment, LastRound, Opening, Span, View } from "./types.ts" */
/** @import { Comments } from "./comments.js" */
/** @import { Cursor } from "./cursor.js" */
/** @import { Margin } from "./margin.js" */
/** @import { Outbox } from "./outbox.js" */
import { drawQuote } from "./card.js";
import { byId, create } from "./dom.js";
import { describeLines, visibleName, visibleNodes } from "./text.js";

/** @typedef {{view: View, cursor: Cursor, comments: Comments, margin: Margin, outbox: Outbox}} Page */

const PROGRESS = {
  changed: "",
  unchanged: "Nothing has changed since.",
  unknown: "There is no copy of what you saw then, so all of it is shown.",
};

/** @param {EarlierComment} comment */
function drawState({ changed, line }) {
  if (changed === undefined) return "";
  const text = `${line === null ? "file" : "lines"} ${changed ? "changed" : "not changed"}`;
  return create("span", { class: `status ${changed ? "touched" : "stale"}` }, text);
}

/**
 * @param {EarlierComment} comment
 * @param {Comments} comments
 */
function drawAskAgain({ now, text, quote, changed }, comments) {
  if (!now) return "";
  const button = create("button", { class: "quiet", title: "Put this comment in this review too" }, "Ask again");
  button.addEventListener("click", () => comments.repeat({ ...now, text, quote: changed === false ? quote : "" }));
  return button;
}

/**
 * @param {EarlierComment} comment
 * @param {Span} span
 * @param {Page} page
 */
function showBesideLines(comment, span, { view, comments, margin }) {
  const card = create(
    "div",
    { class: "card earlier", role: "note", "aria-label": "From your last review" },
    create("span", { class: "where" }, "Last review ", drawState(comment)),
    comment.changed || comment.now?.line === null ? drawQuote(comment.quote) : "",
    create("p", {}, ...visibleNodes(comment.text)),
    create("div", { class: "actions" }, drawAskAgain(comment, comments)),
  );
  view.attach(card, span[1]);
  margin.add(card, view.element(span[0]));
  for (const element of view.elements(span)) element.classList.add("recalled");
}

/**
 * @param {EarlierComment} comment
 * @param {Span | undefined} span
 * @param {Page} page
 */
function drawItem(comment, span, { cursor, comments }) {
  const place = comment.now?.line ? comment.now : comment;
  const name = `${visibleName(place.file)}, ${describeLines(place)}`;
  const where = create(span ? "button" : "span", { class: "place" }, name);
  if (span) where.addEventListener("click", () => cursor.moveTo(span[0], { block: "center" }));
  return create(
    "li",
    {},
    create("div", {}, where, drawState(comment), drawAskAgain(comment, comments)),
    span ? "" : drawQuote(comment.quote),
    create("p", {}, ...visibleNodes(comment.text)),
  );
}

/**
 * @param {Opening["scope"]} scope
 * @param {Outbox} outbox
 */
function offerScopes(scope, outbox) {
  byId("scopes").hidden = scope === undefined;
  for (const each of ["since", "whole"]) {
    byId(each).ariaPressed = String(each === scope);
    byId(each).addEventListener("click", async () => {
      await outbox.flush();
      if (outbox.isEmpty && each !== scope) location.search = `scope=${each}`;
    });
  }
}

/**
 * Returns the stops that have a comment.
 * @param {LastRound} last
 * @param {Opening["scope"]} scope
 * @param {Page} page
 */
export function showLastRound({ time, verdict, summary, comments, progress }, scope, page) {
  const when = new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  byId("last-verdict").textContent = `${verdict === "approved" ? "approved" : "changes requested"}, ${when}`;
  byId("last-progress").textContent = PROGRESS[progress];
  byId("last-summary").append(...visibleNodes(summary).filter(Boolean));
  byId("last").hidden = false;
  offerScopes(scope, page.outbox);
  return comments.flatMap((comment) => {
    const span = comment.now && page.view.spanOf(comment.now);
    if (span) showBesideLines(comment, span, page);
    byId("last-comments").append(drawItem(comment, span, page));
    return span?.[0] ?? [];
  });
}
