import { HEADS } from "../../git/refs.ts";
import { WtError } from "../../system/errors.ts";
import { isRecord } from "../../system/text.ts";
import { garbledAnswer } from "../call.ts";
import { fieldOf, type PullRequest, type ReviewState, textOf } from "../ci_states.ts";
import type { Connection, KnownForge } from "../client.ts";
import { decoded, inOrganization, inRepository, type Item } from "./az.ts";

export const MOST_REQUESTS = 500;

export function branchIn(ref: unknown): string {
  return textOf(ref).startsWith(HEADS) ? textOf(ref).slice(HEADS.length) : textOf(ref);
}

/** Whether the API's repository is the one in a URL, which may hold names or ids. */
export function isRepository(repository: unknown, { project, name }: { project?: string; name: string }): boolean {
  const isCalled = (thing: unknown, written?: string): boolean =>
    ["name", "id"].some((key) => textOf(fieldOf(thing, key)).toLowerCase() === decoded(written).toLowerCase());
  return isCalled(repository, name) && isCalled(fieldOf(repository, "project"), project);
}

/** A vote is 10 or 5 for an approval, 0 for none yet, -5 for "waiting for author" and -10 for a rejection. */
function reviewOf(reviewers: unknown): ReviewState | undefined {
  const all = Array.isArray(reviewers) ? reviewers.filter(isRecord) : [];
  if (all.some(({ vote }) => Number(vote) < 0)) return "changes_requested";
  if (all.some(({ vote, isRequired }) => isRequired && !vote)) return "pending";
  return all.some(({ vote }) => Number(vote) > 0) ? "approved" : all.length > 0 ? "pending" : undefined;
}

export function toRequest(forge: KnownForge, item: Item): PullRequest {
  const { pullRequestId: number, sourceRefName, forkSource, mergeStatus } = item;
  if (typeof number !== "number" || typeof sourceRefName !== "string") throw garbledAnswer(forge);
  const conflicts = mergeStatus === "conflicts";
  return {
    number,
    label: `#${number}`,
    title: textOf(item.title),
    body: textOf(item.description),
    url: `${forge.url}/pullrequest/${number}`,
    author: textOf(fieldOf(item.createdBy, "displayName")),
    branch: branchIn(fieldOf(forkSource, "name") || sourceRefName),
    headSha: textOf(fieldOf(item.lastMergeSourceCommit, "commitId")),
    fork: isRecord(forkSource),
    draft: item.isDraft === true,
    status: conflicts ? "conflicts" : undefined,
    review: item.isDraft ? "draft" : reviewOf(item.reviewers),
    mergeable: conflicts ? false : mergeStatus === "succeeded" || undefined,
  };
}

export function listRequests({ forge, list }: Connection, ...filters: string[]): Promise<Item[]> {
  return list(["repos", "pr", "list", "--status=active", `--top=${MOST_REQUESTS}`, ...filters, ...inRepository(forge)]);
}

/** The numbers count across the whole organization. */
export async function getRequest({ forge, json }: Connection, number: number): Promise<Item> {
  const item = await json(["repos", "pr", "show", `--id=${number}`, ...inOrganization(forge)]);
  if (!isRecord(item) || !isRecord(item.repository)) throw garbledAnswer(forge);
  if (isRepository(item.repository, forge)) return item;
  const home = `${textOf(fieldOf(item.repository.project, "name"))}/${textOf(item.repository.name)}`;
  throw new WtError(
    `Pull request #${number} belongs to ${home}, not to ${forge.url}`,
    "Check the number, or give the request's URL.",
  );
}
