import { garbledAnswer } from "../call.ts";
import {
  type CiState,
  fieldOf,
  overallState,
  type PullRequest,
  type ReviewState,
  stateOfCheck,
  textOf,
} from "../ci_states.ts";
import type { KnownForge } from "../client.ts";

export const REQUEST_FIELDS = "number,title,body,url,author,headRefName,headRefOid,headRepositoryOwner," +
  "isCrossRepository,isDraft,mergeable,reviewDecision";

/** The most that GitHub gives in one call. */
export const PAGE_SIZE = 100;

const REVIEWS = new Map<unknown, ReviewState>([
  ["APPROVED", "approved"],
  ["CHANGES_REQUESTED", "changes_requested"],
  ["REVIEW_REQUIRED", "pending"],
]);

/** The words that name the repository to gh. */
export function repoFlag({ host, owner, name }: KnownForge): string[] {
  return name ? ["--repo", `${host}/${owner}/${name}`] : [];
}

/** A state that wt has no word for is not a pass. */
export function statusOf(checks: unknown[]): CiState {
  const states = checks.map(stateOfCheck);
  return states.includes(undefined) && !states.includes("failed") ? "error" : overallState(states);
}

/** A request without its checks. */
export function toRequest(forge: KnownForge, item: Record<string, unknown>): PullRequest {
  const { number, headRefName: branch } = item;
  if (typeof number !== "number" || typeof branch !== "string") throw garbledAnswer(forge);
  const mergeable = item.mergeable === "MERGEABLE" ? true : item.mergeable === "CONFLICTING" ? false : undefined;
  return {
    number,
    label: `#${number}`,
    title: textOf(item.title),
    body: textOf(item.body),
    url: textOf(item.url),
    author: textOf(fieldOf(item.author, "login")),
    branch,
    headSha: textOf(item.headRefOid),
    fork: item.isCrossRepository === true,
    headOwner: textOf(fieldOf(item.headRepositoryOwner, "login")) || undefined,
    draft: item.isDraft === true,
    status: mergeable === false ? "conflicts" : undefined,
    review: item.isDraft ? "draft" : REVIEWS.get(item.reviewDecision),
    mergeable,
  };
}
