// Which pipeline speaks for a branch or a merge request, and which commit it checked.
import { WtError } from "../../system/errors.ts";
import { isRecord } from "../../system/text.ts";
import { garbledAnswer } from "../call.ts";
import { type BranchRun, type CiState, overallState, type PullRequest, stateOfCheck, textOf } from "../ci_states.ts";
import { type Api, type Item, MOST_PAGES, PAGE_SIZE, PROJECT } from "./api.ts";
import { Forbidden, hiddenPipelines, Missing } from "./errors.ts";
import { isFromFork, REQUESTS } from "./requests.ts";

type Checks = Required<Pick<PullRequest, "status" | "headSha">>;

/** Pipelines that run on a branch, but are no verdict on its commit. */
const SIDE_SOURCES = /schedule$|^(webide|parent_pipeline|ondemand_dast.*|security_orchestration_policy|duo_workflow)$/;

function counts({ source }: Item): boolean {
  return !SIDE_SOURCES.test(textOf(source));
}

function stateOf(api: Api, pipeline: Item): CiState {
  const state = stateOfCheck(pipeline);
  if (state) return state;
  throw garbledAnswer(api.forge);
}

/** The newest pipeline of a branch that is `wanted`. */
async function newestOn(api: Api, ref: string, wanted: (pipeline: Item) => boolean): Promise<Item | undefined> {
  const path = `${PROJECT}/pipelines`;
  const fits = (pipeline: Item): boolean => counts(pipeline) && wanted(pipeline);
  const newest = await api.page(path, { ref }).catch((error) => {
    throw error instanceof Forbidden ? hiddenPipelines(api.forge) : error;
  });
  if (newest.length < PAGE_SIZE || newest.some(fits)) return newest.find(fits);
  // A schedule can bury it under any number of others.
  const pushes = await api.pages(path, { ref, source: "push" }, fits);
  if (pushes.length < PAGE_SIZE * MOST_PAGES || pushes.some(fits)) return pushes.find(fits);
  throw new WtError(`The branch's own pipeline is not among the newest ${pushes.length}`);
}

export async function branchRun(api: Api, branch: string): Promise<BranchRun | undefined> {
  // GitLab adds those of the branch's merge requests, also of closed ones.
  const pipeline = await newestOn(api, branch, ({ ref }) => ref === branch);
  return pipeline &&
    { branch, headSha: textOf(pipeline.sha), status: stateOf(api, pipeline), url: textOf(pipeline.web_url) };
}

/** Merged-result and merge-train pipelines run on a commit that GitLab made from the request's. */
async function checkedCommit(api: Api, request: Item, pipeline: Item): Promise<string> {
  const sha = textOf(pipeline.sha);
  const kind = /^refs\/merge-requests\/\d+\/(merge|train)$/.exec(textOf(pipeline.ref))?.[1];
  if (!kind || sha === request.sha) return sha;
  const { parent_ids: parents } = await api.item(`${PROJECT}/repository/commits/${encodeURIComponent(sha)}`);
  if (!Array.isArray(parents)) throw garbledAnswer(api.forge);
  if (kind === "merge" || parents[1] === request.sha) return textOf(parents[1]);
  // A train may squash or rebase, so only the time tells which push it took.
  const timeOf = ({ created_at }: Item): number => Date.parse(textOf(created_at));
  const versions = await api.page(`${REQUESTS}/${request.iid}/versions`);
  return textOf(versions.find((version) => timeOf(version) <= timeOf(pipeline))?.head_commit_sha);
}

/** The pipeline that GitLab shows on the request, then the others if they can matter. They may be in a fork. */
async function pipelinesOf(api: Api, request: Item): Promise<Item[]> {
  const { iid, source_branch: branch, head_pipeline: head } = request;
  if (head === null) return [];
  if (!isRecord(head)) {
    // GitLab leaves the field out for those who may not read pipelines. The project's own list tells if that is why.
    const found = await newestOn(
      api,
      textOf(branch),
      ({ ref }) => textOf(ref).startsWith(`refs/merge-requests/${iid}/`) || (ref === branch && !isFromFork(request)),
    );
    if (!found && isFromFork(request)) throw hiddenPipelines(api.forge);
    return found ? [found] : [];
  }
  if (counts(head) && (head.ref === branch || stateOfCheck(head) === "failed")) return [head];
  const others = await api.pages(`${REQUESTS}/${iid}/pipelines`, {}, (other) => counts(other) && other.ref === branch)
    .catch((error) => error instanceof Missing && counts(head) ? [] : Promise.reject(error));
  return [head, ...others].filter(counts);
}

/** `request` is GitLab's answer about that one request: its lists leave the pipeline out. */
export async function requestChecks(api: Api, request: Item): Promise<Checks> {
  const pipelines = await pipelinesOf(api, request);
  const [first] = pipelines;
  if (!first) {
    const status = request.detailed_merge_status === "ci_still_running" ? "running" : "no-ci";
    return { status, headSha: textOf(request.sha) };
  }
  const headSha = await checkedCommit(api, request, first);
  // One push can start a pipeline for the request and another for the branch. Neither may hide the other's failure.
  const twin = pipelines.find(({ ref, sha }) => ref === request.source_branch && sha === headSha) ?? first;
  return { status: overallState([stateOf(api, first), stateOf(api, twin)]), headSha };
}
