// @ts-check
/** @import { Opening } from "./types.ts" */
import { Comments } from "./comments.js";
import { showContents } from "./contents.js";
import { Cursor } from "./cursor.js";
import { watchAgent } from "./delivery.js";
import { diffView } from "./diff.js";
import { byId } from "./dom.js";
import { listenToKeys } from "./keys.js";
import { showLastRound } from "./last_round.js";
import { offerLayouts } from "./layout.js";
import { Margin } from "./margin.js";
import { Outbox } from "./outbox.js";
import { planView } from "./plan.js";
import { listenToPointer } from "./pointer.js";
import { reportSaving } from "./saving.js";
import { messageOf, request } from "./server.js";
import { plural, visibleName } from "./text.js";
import { offerVerdicts } from "./verdict.js";

/** @param {Opening} opening */
async function show(opening) {
  const { document: subject, draft, last } = opening;
  const outbox = new Outbox();
  const view = subject.kind === "diff" ? diffView(subject, opening, outbox) : planView(subject, opening);
  offerLayouts(view, opening.layout);
  const places = [...draft.comments.filter(({ outdated }) => !outdated), ...last?.comments.map(({ now }) => now) ?? []];
  await Promise.allSettled(places.map((place) => place && view.prepare(place)));
  document.title = `${visibleName(subject.name)} · wt review`;
  byId("name").textContent = visibleName(subject.name);
  byId("totals").append(...view.totals);
  byId("hint").textContent = view.hint;
  document.body.className = `for-${subject.kind}`;
  byId("sheet").append(view.root);

  const margin = new Margin(byId("sheet"));
  const cursor = new Cursor(view);
  const comments = new Comments(view, cursor, margin, outbox, draft.comments);
  const recalled = last ? showLastRound(last, opening.scope, { view, cursor, comments, margin, outbox }) : [];
  const showBadges = showContents(view, cursor);
  comments.onChange = () => {
    const { written } = comments;
    const count = written.length > 0 ? plural(written.length, "comment") : "";
    if (byId("count").textContent !== count) byId("count").textContent = count;
    showBadges(written.flatMap(({ span }) => span?.[0] ?? []));
  };
  comments.onChange();
  reportSaving(outbox, comments);
  offerVerdicts(draft.summary, outbox, comments);
  listenToPointer(view.root, cursor, comments);
  listenToKeys(view, cursor, comments, recalled);
  if (opening.sends) watchAgent();
}

try {
  await show(await request("GET", "review"));
} catch (error) {
  byId("hint").textContent = `The review could not be shown: ${messageOf(error)}`;
}
