// Finished reviews. docs/guides/review.md describes their files.
import { stateFolder } from "../../config/paths.ts";
import type { Repo } from "../../git/repository.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { namesIn, readText, writeAtomically } from "../../system/files.ts";
import type { Host } from "../../system/host.ts";
import { join } from "../../system/path.ts";
import type { Env } from "../../system/process.ts";
import { isRecord, parseJson, shellQuote } from "../../system/text.ts";
import type { Review } from "./model.ts";

export const REVIEW_VERSION = 1;

/** Where reviews are kept: with the repository or, outside one, with the user. */
export function reviewsFolder(repo: Repo | undefined, env: Env): string {
  return repo?.statePath("reviews") ?? join(stateFolder(env), "reviews");
}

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

export function reviewIds(folder: string): string[] {
  return namesIn(folder).flatMap((name) => /^([\w-]+)\.json$/.exec(name)?.[1] ?? []);
}

export function keepReview(folder: string, review: Review): void {
  writeAtomically(join(folder, `${review.id}.json`), `${JSON.stringify(review, undefined, 2)}\n`);
}

export function findReview(folder: string, id: string): Review {
  const review = reviewIds(folder).includes(id) && readVersioned<Review>(join(folder, `${id}.json`));
  if (review) return review;
  throw new WtError(`There is no review ${shellQuote(id)}`, "`wt review --list` shows those that are kept.");
}

/** Newest first. One that cannot be read is left out, with a warning if there is a host. */
export function* listReviews(folder: string, host?: Host): Generator<Review> {
  for (const id of reviewIds(folder).reverse()) {
    try {
      const review = readVersioned<Review>(join(folder, `${id}.json`));
      if (review) yield review;
    } catch (error) {
      const { message, hint } = expectedFailure(error);
      host?.report({ kind: "warning", message, hint });
    }
  }
}
