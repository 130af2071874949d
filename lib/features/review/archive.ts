// Finished reviews. docs/guides/review.md describes their files.
import type { Repo } from "../../git/repository.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { namesIn, readText, writeAtomically } from "../../system/files.ts";
import { isRecord, parseJson, shellQuote } from "../../system/text.ts";
import type { Review } from "./model.ts";

export const REVIEW_VERSION = 1;

/** Reads a review or a draft. `undefined` means that there is no such file. */
export function readVersioned<T>(path: string): T | undefined {
  const text = readText(path);
  if (text === undefined) return undefined;
  const stored = parseJson(text);
  if (isRecord(stored) && Number(stored.version) > REVIEW_VERSION) {
    throw new WtError(`${path} was written by a newer wt`, "Upgrade wt to read it.");
  }
  const isComment = (comment: unknown): boolean =>
    isRecord(comment) && [comment.file, comment.quote, comment.text].every((field) => typeof field === "string");
  const whole = isRecord(stored) && [stored.name, stored.summary].every((field) => typeof field === "string") &&
    Array.isArray(stored.comments) && stored.comments.every(isComment);
  if (whole) return stored as T;
  throw new WtError(`${path} is damaged`, "Save what you need from it, then delete it.");
}

function reviewIds(repo: Repo): string[] {
  return namesIn(repo.statePath("reviews")).flatMap((name) => /^([\w-]+)\.json$/.exec(name)?.[1] ?? []);
}

export function keepReview(repo: Repo, review: Review): void {
  writeAtomically(repo.statePath("reviews", `${review.id}.json`), `${JSON.stringify(review, undefined, 2)}\n`);
}

export function findReview(repo: Repo, id: string): Review {
  const review = reviewIds(repo).includes(id) && readVersioned<Review>(repo.statePath("reviews", `${id}.json`));
  if (review) return review;
  throw new WtError(`There is no review ${shellQuote(id)}`, "`wt review --list` shows those that are kept.");
}

/** Newest first. One that cannot be read is left out, with a warning. */
export function listReviews(repo: Repo): Review[] {
  return reviewIds(repo).reverse().flatMap((id) => {
    try {
      return [findReview(repo, id)];
    } catch (error) {
      const { message, hint } = expectedFailure(error);
      repo.host.report({ kind: "warning", message, hint });
      return [];
    }
  });
}
