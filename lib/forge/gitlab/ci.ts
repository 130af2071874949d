import { lazy } from "../../system/async.ts";
import { garbledAnswer } from "../call.ts";
import { isRequestFor } from "../ci_match.ts";
import { type BranchRun, fieldOf, type PullRequest, type ReviewState, stateOfCheck, textOf } from "../ci_states.ts";
import type { CiFinding, CiQuestion, Connection, KnownForge } from "../client.ts";

/** The most that GitLab allows. */
const PAGE_SIZE = 100;
const REQUEST_PAGES = 5;
const PIPELINE_PAGES = 2;

/** By `detailed_merge_status`, which never tells of an approval. */
const REVIEWS = new Map<unknown, ReviewState>([
  ["not_approved", "pending"],
  ["requested_changes", "changes_requested"],
]);

type Item = Record<string, unknown>;

/** The list of merge requests holds no pipelines, so each is looked up among the project's, newest first. */
function toRequest(forge: KnownForge, item: Item, pipelines: Item[]): PullRequest {
  const { iid: number, source_branch: branch, detailed_merge_status: detail } = item;
  if (typeof number !== "number" || typeof branch !== "string") throw garbledAnswer(forge);
  const fork = item.source_project_id !== item.target_project_id;
  const pipeline = pipelines.find(({ ref, sha }) =>
    textOf(ref).startsWith(`refs/merge-requests/${number}/`) || (!fork && ref === branch && sha === item.sha)
  );
  const conflicts = item.has_conflicts === true || detail === "conflict";
  const checks = stateOfCheck(pipeline) ?? (detail === "ci_still_running" ? "running" : "no-ci");
  return {
    number,
    label: `!${number}`,
    title: textOf(item.title),
    body: textOf(item.description),
    url: textOf(item.web_url),
    author: textOf(fieldOf(item.author, "username")),
    branch,
    headSha: textOf(item.sha),
    fork,
    draft: item.draft === true,
    status: conflicts ? "conflicts" : checks,
    review: item.draft ? "draft" : REVIEWS.get(detail),
    mergeable: conflicts ? false : /^(checking|unchecked|preparing)$/.test(textOf(detail)) ? undefined : true,
  };
}

function toBranchRuns(pipelines: Item[]): BranchRun[] {
  return [...Map.groupBy(pipelines, ({ ref }) => textOf(ref))].map(([branch, [newest]]) => ({
    branch,
    headSha: textOf(newest?.sha),
    status: stateOfCheck(newest) ?? "no-ci",
    url: textOf(newest?.web_url),
  }));
}

async function listPages({ forge, list }: Connection, noun: string, pages: number): Promise<Item[]> {
  const args = [noun, "list", "--repo", forge.url, "--output", "json", "--per-page", `${PAGE_SIZE}`];
  const items: Item[] = [];
  for (let page = 1; page <= pages && items.length === (page - 1) * PAGE_SIZE; page++) {
    items.push(...await list([...args, "--page", `${page}`]));
  }
  return items;
}

export async function openRequests(connection: Connection): Promise<PullRequest[]> {
  return (await listPages(connection, "mr", REQUEST_PAGES))
    .map((item) => ({ ...toRequest(connection.forge, item, []), status: undefined }));
}

export function ciAsker(connection: Connection): (question: CiQuestion) => Promise<CiFinding> {
  const lists = lazy(() =>
    Promise.all([listPages(connection, "mr", REQUEST_PAGES), listPages(connection, "ci", PIPELINE_PAGES)])
  );
  return async (question): Promise<CiFinding> => {
    const [items, pipelines] = await lists();
    const request = items.map((item) => toRequest(connection.forge, item, pipelines))
      .find((request) => isRequestFor(question, request));
    if (request || !question.own) return { request };
    return { run: toBranchRuns(pipelines).find(({ branch }) => branch === question.branch) };
  };
}
