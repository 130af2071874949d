import type { Context, Input } from "../../cli/command.ts";
import { NotARepository } from "../../git/discover.ts";
import { resolve } from "../../system/path.ts";
import { plural, singleLine } from "../../system/text.ts";
import { RECORD_COLUMNS, writeTable } from "../../terminal/record_table.ts";
import type { Column } from "../../terminal/table.ts";
import { findReview, listReviews, reviewsFolder } from "./archive.ts";
import { feedbackOf } from "./feedback.ts";
import type { Review } from "./model.ts";
import type { Setting } from "./review.ts";
import type { Outcome } from "./routes.ts";
import type { REVIEW } from "./spec.ts";

const CHANGES_REQUESTED = 3;
const NOT_SENT = 4;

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

/** Returns whether it should have been sent, and was not. */
function print({ review, delivery }: Outcome, context: Context): boolean {
  if (context.answersInJson) context.printJson({ ...review, delivery });
  else context.print(feedbackOf(review));
  if (delivery?.error) {
    const hint = `${delivery.hint ?? ""} To try again, run \`wt review --show ${review.id} --send\`.`.trimStart();
    context.report({ kind: "warning", message: `The review is saved, but was not sent. ${delivery.error}`, hint });
  } else if (delivery?.sent === false) {
    context.report({ kind: "info", message: "The approval asks nothing of the agent, so it was not sent" });
  }
  return delivery?.error !== undefined;
}

async function settingOf(context: Context, needsRepository: boolean): Promise<Setting> {
  const session = await context.readOnlySession().catch((error) => {
    if (needsRepository || !(error instanceof NotARepository)) throw error;
    return undefined;
  });
  const { cwd, env } = session?.repo ?? await context.inputs();
  return { cwd, env, host: context, session };
}

/** The branch or worktree whose agent a finished review concerns. */
function ownerOf({ kind, name }: Review, { session }: Setting): string | undefined {
  if (kind === "diff") return name;
  return session && (session.repo.worktreeAround(resolve(session.repo.cwd, name)) ?? session.current)?.path;
}

export async function run({ flags, args: [name] }: Input<typeof REVIEW>, context: Context): Promise<number | void> {
  const setting = await settingOf(context, name === undefined && !flags.list && flags.show === undefined);
  const folder = reviewsFolder(setting.session?.repo, setting.env);
  if (flags.list) return list([...listReviews(folder, context)], context);
  const { courierTo } = flags.send ? await import("./delivery.ts") : {};
  if (flags.show !== undefined) {
    const review = findReview(folder, flags.show);
    const delivery = await courierTo?.(setting.session, ownerOf(review, setting)).deliver(review);
    return print({ review, delivery }, context) ? NOT_SENT : 0;
  }
  const { findSubject, review } = await import("./review.ts");
  using subject = await findSubject(setting, name, flags.target);
  const courier = courierTo?.(setting.session, subject.owner);
  const outcome = await review(setting, subject, { open: flags.open ?? true, whole: flags.whole, courier });
  if (print(outcome, context)) return NOT_SENT;
  context.report({ kind: "info", message: `\`wt review --show ${outcome.review.id}\` prints this again` });
  return outcome.review.verdict === "approved" ? 0 : CHANGES_REQUESTED;
}
