// A branch's open merge request and its checks, in two calls for most branches, however busy the project is.
import { expectedFailure, WtError } from "../../system/errors.ts";
import { ForgeUnreachable, ToolUnavailable, TooSlow } from "../call.ts";
import type { CiFinding, CiQuestion, Connection } from "../client.ts";
import { type Api, apiOf, type Item, MOST_PAGES, PAGE_SIZE, PROJECT } from "./api.ts";
import { Missing } from "./errors.ts";
import { branchRun, requestChecks } from "./pipelines.ts";
import { isFromFork, REQUESTS, toRequest } from "./requests.ts";

interface Project {
  api: Api;
  id: unknown;
  hasPipelines: boolean;
  hasRequests: boolean;
}

/** A feature that is switched off answers like one that is forbidden, so only the settings tell them apart. */
async function readProject(api: Api): Promise<Project> {
  const settings = await api.item(PROJECT).catch((error): Item => {
    if ([Missing, ForgeUnreachable, ToolUnavailable, TooSlow].some((kind) => error instanceof kind)) throw error;
    expectedFailure(error);
    return {};
  });
  return {
    api,
    id: settings.id,
    hasPipelines: settings.builds_access_level !== "disabled",
    hasRequests: settings.merge_requests_access_level !== "disabled",
  };
}

/** A request from another fork may have a branch of the same name. */
async function requestFrom(base: Project, source: Project, { branch, sha }: CiQuestion): Promise<Item | undefined> {
  const belongs = (item: Item): boolean => {
    if (item.source_branch !== branch || isFromFork(item) === (source === base)) return false;
    return source === base || (source.id === undefined ? item.sha === sha : item.source_project_id === source.id);
  };
  const items = await base.api.pages(REQUESTS, { state: "opened", source_branch: branch }, belongs);
  if (items.length < PAGE_SIZE * MOST_PAGES || items.some(belongs)) return items.find(belongs);
  throw new WtError(`Over ${items.length} open merge requests have a branch of the same name`);
}

/** The request is kept even if its checks cannot be read. */
async function withChecks(base: Project, item: Item, details: () => Promise<Item> | Item): Promise<CiFinding> {
  const request = toRequest(base.api.forge, item);
  if (request.status) return { request };
  if (!base.hasPipelines && !request.fork) return { request: { ...request, status: "no-ci" } };
  try {
    return { request: { ...request, ...await requestChecks(base.api, await details()) } };
  } catch (error) {
    return { request: { ...request, status: "error" }, failure: expectedFailure(error).message };
  }
}

export function ciAsker(connection: Connection): (question: CiQuestion) => Promise<CiFinding> {
  const { forge } = connection;
  const site = forge.url.slice(0, -`/${forge.owner}/${forge.name}`.length);
  const projects = new Map<string, Promise<Project>>();
  const projectAt = ({ owner, name }: { owner: string; name: string }): Promise<Project> => {
    const url = `${site}/${owner}/${name}`;
    const project = projects.get(url) ?? readProject(apiOf(connection, { ...forge, owner, name, url }));
    projects.set(url, project);
    return project;
  };
  return async (question): Promise<CiFinding> => {
    // This first call runs alone, so a glab whose sign-in has to be renewed does that once.
    const base = await projectAt(forge);
    const details = (number: unknown): Promise<Item> => base.api.item(`${REQUESTS}/${number}`);
    if (question.number !== undefined) {
      const item = await details(question.number);
      return item.state === "closed" || item.state === "merged" ? {} : await withChecks(base, item, () => item);
    }
    const source = question.own || !question.source ? base : await projectAt(question.source);
    const item = base.hasRequests ? await requestFrom(base, source, question) : undefined;
    if (item) return await withChecks(base, item, () => details(item.iid));
    return source.hasPipelines ? { run: await branchRun(source.api, question.branch) } : {};
  };
}
