import { expectedFailure, WtError } from "../../system/errors.ts";
import { isRecord } from "../../system/text.ts";
import { garbledAnswer, ToolUnavailable } from "../call.ts";
import { fieldOf, type PullRequest, type ReviewState, textOf } from "../ci_states.ts";
import type { Comment, Connection, KnownForge, RequestSource } from "../client.ts";
import { type Api, apiOf, type Item, PROJECT } from "./api.ts";
import { Forbidden, Missing, MissingProject } from "./errors.ts";

export const REQUESTS = `${PROJECT}/merge_requests`;

/** By `detailed_merge_status`, which never tells of an approval. */
const REVIEWS = new Map<unknown, ReviewState>([
  ["not_approved", "pending"],
  ["requested_changes", "changes_requested"],
]);

export function isFromFork({ source_project_id, target_project_id }: Item): boolean {
  return source_project_id !== target_project_id;
}

/** It has a `status` only if it conflicts. */
export function toRequest(forge: KnownForge, item: Item): PullRequest {
  const { iid: number, source_branch: branch, detailed_merge_status: detail } = item;
  if (typeof number !== "number" || typeof branch !== "string") throw garbledAnswer(forge);
  const conflicts = item.has_conflicts === true || detail === "conflict";
  return {
    number,
    label: `!${number}`,
    title: textOf(item.title),
    body: textOf(item.description),
    url: textOf(item.web_url),
    author: textOf(fieldOf(item.author, "username")),
    branch,
    headSha: textOf(item.sha),
    fork: isFromFork(item),
    draft: item.draft === true,
    status: conflicts ? "conflicts" : undefined,
    review: item.draft ? "draft" : REVIEWS.get(detail),
    mergeable: conflicts ? false : /^(checking|unchecked|preparing)$/.test(textOf(detail)) ? undefined : true,
  };
}

export async function openRequests(connection: Connection): Promise<PullRequest[]> {
  const items = await apiOf(connection).pages(REQUESTS, { state: "opened" });
  return items.map((item) => toRequest(connection.forge, item));
}

async function readRequest({ forge, json }: Connection, api: Api, number: number): Promise<Item> {
  try {
    return await api.item(`${REQUESTS}/${number}`);
  } catch (error) {
    if (error instanceof Missing && !(error instanceof MissingProject)) {
      throw new WtError(`${forge.url} has no merge request !${number}`, "See the open ones with `glab mr list`.");
    }
    if (!(error instanceof ToolUnavailable)) throw error;
    // `glab api` insists on a token, which a public project does not need.
    const view = ["mr", "view", `${number}`, ...await api.repoFlag(), "--output", "json"];
    const item = await json(view).catch(expectedFailure);
    if (item instanceof Error || !isRecord(item)) throw error;
    return item;
  }
}

/** Nothing for a fork that is deleted or hidden. */
async function readFork(api: Api, id: unknown): Promise<Pick<RequestSource, "forkPath" | "folder"> | undefined> {
  if (!id || typeof id !== "number") return undefined;
  try {
    const { path_with_namespace: forkPath, web_url: page } = await api.item(`projects/${id}`);
    return { forkPath, folder: URL.parse(textOf(page))?.pathname.slice(0, -`/${forkPath}`.length) };
  } catch (error) {
    if (error instanceof Missing || error instanceof Forbidden) return undefined;
    throw error;
  }
}

export async function request(connection: Connection, number: number): Promise<RequestSource> {
  const api = apiOf(connection);
  const item = await readRequest(connection, api, number);
  if (typeof item.target_project_id !== "number") throw garbledAnswer(api.forge);
  const fromFork = isFromFork(item);
  const fork = fromFork ? await readFork(api, item.source_project_id) : undefined;
  return { url: item.web_url, head: item.source_branch, base: item.target_branch, fromFork, ...fork };
}

export async function comments(connection: Connection, number: number): Promise<Comment[]> {
  const notes = await apiOf(connection).pages(`${REQUESTS}/${number}/notes`, { sort: "asc" });
  return notes.filter(({ system }) => !system)
    .map(({ author, body }) => ({ author: textOf(fieldOf(author, "username")), body: textOf(body) }));
}
