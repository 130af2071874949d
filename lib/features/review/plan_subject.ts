// A plan, and how it differs from the one that was reviewed last.
import { listReviews } from "./archive.ts";
import { type Edit, editsBetween, lastRoundOf, placeEarlier } from "./earlier.ts";
import type { PlanEdit } from "./model.ts";
import { planDocument } from "./plan_document.ts";
import { readRound } from "./rounds.ts";
import type { Subject } from "./subject.ts";

export interface Plan {
  name: string;
  /** Its real path, or whatever else tells it from a plan of the same name. */
  key: string;
  text: string;
  owner?: string;
}

function hasLittleOf(before: string[], after: string[]): boolean {
  const [written, present] = [before.filter((line) => line.trim() !== ""), new Set(after)];
  return written.filter((line) => present.has(line)).length < written.length / 2;
}

export function planSubject(folder: string, { name, key, text, owner }: Plan): Subject {
  const plan = planDocument(name, text);
  const after = plan.source.split("\n");
  const found = listReviews(folder).find((review) => {
    const round = review.kind === "plan" && readRound(folder, review.id);
    return round ? round.key === key : review.kind === "plan" && review.name === name;
  });
  const round = found && readRound(folder, found.id);
  const before = round?.source?.split("\n");
  // Once a plan is approved, its file is often used for the next one.
  const review = found?.verdict === "approved" && (!before || hasLittleOf(before, after)) ? undefined : found;
  const edits = review && before && editsBetween(before, after);
  const shown = ({ line, count, oldLine, oldCount }: Edit): PlanEdit => (
    { line, count, removed: before?.slice(oldLine - 1, oldLine - 1 + oldCount).join("\n").trim() ?? "" }
  );
  const comments = review?.comments.map((comment) => placeEarlier(comment, { path: name, before, after })) ?? [];
  const whole = { ...plan, edits: edits?.map(shown) };
  return {
    key,
    whole,
    since: edits?.length ? whole : undefined,
    last: review && lastRoundOf(review, comments, edits),
    round,
    owner,
    linesOf: (path) => Promise.resolve(path === name ? after : undefined),
    versionOf: () => "",
    preserve: () => Promise.resolve({ source: plan.source }),
    [Symbol.dispose](): void {},
  };
}
