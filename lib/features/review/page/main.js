// @ts-check
/** @import { Draft, ReviewDocument } from "./types.ts" */
import { Comments } from "./comments.js";
import { showContents } from "./contents.js";
import { Cursor } from "./cursor.js";
import { diffView } from "./diff.js";
import { byId } from "./dom.js";
import { listenToKeys } from "./keys.js";
import { Outbox } from "./outbox.js";
import { planView } from "./plan.js";
import { listenToPointer } from "./pointer.js";
import { reportSaving } from "./saving.js";
import { messageOf, request } from "./server.js";
import { plural, visibleName } from "./text.js";
import { offerVerdicts } from "./verdict.js";

/** @param {{document: ReviewDocument, draft: Draft}} review */
function show({ document: subject, draft }) {
  const view = subject.kind === "diff" ? diffView(subject) : planView(subject);
  document.title = `${visibleName(subject.name)} · wt review`;
  byId("name").textContent = visibleName(subject.name);
  byId("totals").append(...view.totals);
  byId("hint").textContent = view.hint;
  byId("desk").className = `for-${subject.kind}`;
  byId("sheet").append(view.root);

  const outbox = new Outbox();
  const cursor = new Cursor(view);
  const comments = new Comments(view, cursor, outbox, draft.comments);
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
  listenToKeys(view, cursor, comments);
}

try {
  show(await request("GET", "review"));
} catch (error) {
  byId("hint").textContent = `The review could not be shown: ${messageOf(error)}`;
}
