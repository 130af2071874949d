// A branch's open request, and the statuses of its commit.
import { allFinished } from "../../system/async.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { isRecord } from "../../system/text.ts";
import { isRequestFor } from "../ci_match.ts";
import {
  type CiState,
  fieldOf,
  overallState,
  type PullRequest,
  type ReviewState,
  stateOfCheck,
  textOf,
} from "../ci_states.ts";
import type { CiFinding, CiQuestion, Connection } from "../client.ts";
import { get, getPage, getPages, type Item, NotFound, type Page, repoPath } from "./api.ts";
import { accountOf } from "./logins.ts";
import { getRequest, toRequest } from "./requests.ts";

const MOST_ITEMS = 1000;

/** Worst first. */
const VERDICTS: [string, ReviewState][] = [
  ["REQUEST_CHANGES", "changes_requested"],
  ["APPROVED", "approved"],
  ["REQUEST_REVIEW", "pending"],
];

function unlessNotFound(error: unknown): undefined {
  if (!(error instanceof NotFound)) throw error;
}

/** Gitea cannot filter requests by their branch, so the branches of one list share its pages. */
function requestFinder(connection: Connection): (question: CiQuestion) => Promise<PullRequest | undefined> {
  const { forge } = connection;
  const [pulls, pages] = [`${repoPath(forge)}/pulls`, [] as Promise<Page>[]];
  const pageAt = (page: number): Promise<Page> => pages[page] ??= getPage(connection, pulls, page);
  return async (question): Promise<PullRequest | undefined> => {
    const { number, branch, own, source } = question;
    const among = (items: unknown[]): PullRequest | undefined =>
      items.filter(isRecord).filter(({ state }) => state === "open").map((item) => toRequest(forge, item))
        .find((request) => isRequestFor(question, request));
    if (number !== undefined) return among([await getRequest(connection, number)]);
    const newest = await pageAt(1);
    const base = textOf(fieldOf(fieldOf(newest.items[0]?.base, "repo"), "default_branch"));
    if (among(newest.items) || newest.isLast || (own && branch === base)) return among(newest.items);
    // This needs the target, and may give a closed request although another is open.
    const head = own ? branch : `${source?.owner}:${branch}`;
    const guess = `${pulls}/${encodeURIComponent(base)}/${encodeURIComponent(head)}`;
    let found = among([await get(connection, guess).catch(unlessNotFound)]);
    for (let page = 2; !found; page++) {
      if ((page - 1) * newest.items.length >= MOST_ITEMS) {
        throw new WtError(`${forge.url} has too many open requests to search them all`, "Check one out with pr:N.");
      }
      const { items, isLast } = await pageAt(page);
      found = among(items);
      if (isLast) break;
    }
    return found;
  };
}

/** The server's own summary covers one page only. */
async function checksOf(connection: Connection, repo: string, sha: string): Promise<{ status: CiState; url: string }> {
  const path = `${repo}/commits/${encodeURIComponent(sha)}/status`;
  const { items, isLast } = await getPages(connection, path, MOST_ITEMS, "statuses");
  const states = items.map((item) => item.status === "warning" ? "failed" : stateOfCheck(item));
  if (!states.includes("failed") && (!isLast || states.includes(undefined))) {
    const cause = isLast ? "a status that wt does not know" : "too many statuses to read them all";
    throw new WtError(`A commit on ${connection.forge.host} has ${cause}`, "See its page there.");
  }
  const status = overallState(states);
  // Gitea Actions gives a path.
  const link = textOf(items[states.indexOf(status)]?.target_url);
  return { status, url: link && (URL.parse(link, connection.forge.url)?.href ?? "") };
}

async function reviewOf(connection: Connection, number: number): Promise<ReviewState | undefined> {
  const { items } = await getPages(connection, `${repoPath(connection.forge)}/pulls/${number}/reviews`, MOST_ITEMS);
  const verdicts = items.filter(({ state }) => VERDICTS.some(([word]) => word === state));
  const reviewerOf = ({ user, team }: Item): unknown => fieldOf(user, "login") ?? fieldOf(team, "id");
  const latest = [...new Map(verdicts.map((review) => [reviewerOf(review), review])).values()];
  return VERDICTS.find(([word]) => latest.some(({ state, dismissed }) => state === word && !dismissed))?.[1];
}

async function withChecks(connection: Connection, request: PullRequest): Promise<CiFinding> {
  let failure: string | undefined;
  const [checks, review] = await allFinished([
    checksOf(connection, repoPath(connection.forge), request.headSha).catch((error) => {
      failure = expectedFailure(error).message;
    }),
    request.review ?? reviewOf(connection, request.number).catch((error) => void expectedFailure(error)),
  ]);
  return { request: { ...request, status: checks?.status ?? "error", review }, failure };
}

async function branchFinding(connection: Connection, { branch, own, source, sha }: CiQuestion): Promise<CiFinding> {
  const repo = repoPath(own || !source ? connection.forge : source);
  const tip = sha
    ? undefined
    : await get(connection, `${repo}/branches/${encodeURIComponent(branch)}`).catch(unlessNotFound);
  const headSha = sha ?? textOf(fieldOf(fieldOf(tip, "commit"), "id"));
  return headSha ? { run: { branch, headSha, ...await checksOf(connection, repo, headSha) } } : {};
}

export function ciAsker(connection: Connection): (question: CiQuestion) => Promise<CiFinding> {
  const findRequest = requestFinder(connection);
  return async ({ source, ...rest }): Promise<CiFinding> => {
    const question = { ...rest, source: source && { ...source, owner: accountOf(source.owner) } };
    const request = await findRequest(question);
    if (request) return await withChecks(connection, request);
    return question.number === undefined ? await branchFinding(connection, question) : {};
  };
}
