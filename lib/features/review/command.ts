import type { Context, Input } from "../../cli/command.ts";
import { plural, singleLine } from "../../system/text.ts";
import { RECORD_COLUMNS, writeTable } from "../../terminal/record_table.ts";
import type { Column } from "../../terminal/table.ts";
import { findReview, listReviews } from "./archive.ts";
import { feedbackOf } from "./feedback.ts";
import type { Review } from "./model.ts";
import type { REVIEW } from "./spec.ts";

const CHANGES_REQUESTED = 3;

const COLUMNS: Column<Review>[] = [
  ...RECORD_COLUMNS,
  {
    header: "Verdict",
    priority: 1,
    cell: (
      { verdict },
    ) => [verdict === "approved" ? { text: verdict, style: "green" } : { text: "changes", style: "yellow" }],
  },
  { header: "Comments", priority: 3, cell: ({ comments }) => [{ text: String(comments.length) }] },
  { header: "Subject", priority: 1, shrinksTo: 20, cell: ({ name }) => [{ text: singleLine(name) }] },
];

function list(reviews: Review[], context: Context): void {
  if (context.answersInJson) return context.printJson(reviews);
  writeTable(context.stdout, COLUMNS, reviews);
  context.report({ kind: "info", message: plural(reviews.length, "finished review") });
}

function print(review: Review, context: Context): void {
  if (context.answersInJson) context.printJson(review);
  else context.print(feedbackOf(review));
}

export async function run({ flags, args: [name] }: Input<typeof REVIEW>, context: Context): Promise<number | void> {
  const session = await context.readOnlySession();
  if (flags.list) return list(listReviews(session.repo), context);
  if (flags.show !== undefined) return print(findReview(session.repo, flags.show), context);
  const { findSubject, review } = await import("./review.ts");
  const result = await review(session, await findSubject(session, name, flags.target), flags.open ?? true);
  print(result, context);
  context.report({ kind: "info", message: `\`wt review --show ${result.id}\` prints this again` });
  return result.verdict === "approved" ? 0 : CHANGES_REQUESTED;
}
