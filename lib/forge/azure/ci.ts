// A branch's open request, and the pipeline runs for its commit.
import { HEADS } from "../../git/refs.ts";
import { allFinished, lazy } from "../../system/async.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { parseJson } from "../../system/text.ts";
import { type BranchRun, type CiState, fieldOf, overallState, textOf } from "../ci_states.ts";
import type { CiFinding, CiQuestion, Connection } from "../client.ts";
import { inProject, inRepository, type Item } from "./az.ts";
import { getRequest, isRepository, listRequests, MOST_REQUESTS, toRequest } from "./requests.ts";

const MOST_RUNS = 200;

/** A finished run's result, or else its status. */
const STATES = new Map<unknown, CiState>([
  ["succeeded", "passed"],
  ["partiallySucceeded", "failed"],
  ["failed", "failed"],
  ["canceled", "failed"],
  ["cancelling", "failed"],
  ["notStarted", "running"],
  ["postponed", "running"],
  ["inProgress", "running"],
]);

/** One ref's runs, newest first. */
interface History {
  runs: Item[];
  cutShort: boolean;
}

/** az lists the runs of a whole project, where each repository may have a branch of this name. */
async function historyOf({ forge, list }: Connection, repositoryId: unknown, ref: string): Promise<History> {
  const filters = [`--branch=${ref}`, `--top=${MOST_RUNS}`, "--query-order=QueueTimeDesc"];
  const all = await list(["pipelines", "runs", "list", ...filters, ...inProject(forge)]);
  const runs = all.filter(({ repository, reason }) =>
    fieldOf(repository, "id") === repositoryId && reason !== "schedule"
  );
  return { runs, cutShort: all.length >= MOST_RUNS };
}

/** A request's run builds a merge commit, and names the branch's commit elsewhere. */
function commitOf({ triggerInfo, parameters, sourceVersion }: Item, request?: Item): string {
  const isLastMerge = sourceVersion === fieldOf(request?.lastMergeCommit, "commitId");
  return textOf(
    fieldOf(triggerInfo, "pr.sourceSha") ||
      fieldOf(parseJson(textOf(parameters)), "system.pullRequest.sourceCommitId") ||
      (isLastMerge && fieldOf(request?.lastMergeSourceCommit, "commitId")) || sourceVersion,
  );
}

/** The latest run of each pipeline for the wanted commit or, if that has none, for the newest one that has. */
function summary(histories: History[], wanted?: string, request?: Item): Omit<BranchRun, "branch"> | undefined {
  const commits = histories.flatMap(({ runs }) => runs.map((run) => commitOf(run, request)));
  const headSha = commits.find((commit) => commit === wanted) ?? commits[0];
  const isForHead = (run?: Item): boolean => !run || commitOf(run, request) === headSha;
  const latest = histories.flatMap(({ runs }) =>
    [...Map.groupBy(runs.filter(isForHead), ({ definition }) => fieldOf(definition, "id")).values()]
      .flatMap((attempts) => attempts.slice(0, 1))
  );
  const states = latest.map(({ status, result }) => STATES.get(status === "completed" ? result : status));
  const partial = histories.some(({ runs, cutShort }) => cutShort && isForHead(runs.at(-1)));
  if (!states.includes("failed") && (partial || states.includes(undefined))) {
    const cause = partial ? `more than ${MOST_RUNS} runs for one branch name` : "a run whose state wt does not know";
    throw new WtError(`The project has ${cause}`, "See its Pipelines page.");
  }
  if (headSha === undefined) return undefined;
  const status = overallState(states);
  // az drops a run's links, but keeps its address in the API.
  const url = textOf(latest[states.indexOf(status)]?.url).replace(/_apis\/build\/builds\//i, "_build/results?buildId=");
  return { headSha, status, url };
}

async function withRuns(connection: Connection, item: Item): Promise<CiFinding> {
  const request = toRequest(connection.forge, item);
  if (request.status) return { request };
  const refs = [`refs/pull/${request.number}/merge`, ...request.fork ? [] : [HEADS + request.branch]];
  try {
    const histories = await allFinished(refs.map((ref) => historyOf(connection, fieldOf(item.repository, "id"), ref)));
    const { status = "no-ci", headSha = request.headSha } = summary(histories, request.headSha, item) ?? {};
    return { request: { ...request, status, headSha } };
  } catch (error) {
    return { request: { ...request, status: "error" }, failure: expectedFailure(error).message };
  }
}

export function ciAsker(connection: Connection): (question: CiQuestion) => Promise<CiFinding> {
  const { forge, json } = connection;
  // az takes a second to start, so the branches of one list share what they can.
  const open = lazy(() => listRequests(connection));
  const repository = lazy(() => json(["repos", "show", ...inRepository(forge)]));

  const findRequest = async ({ number, branch, own, source }: CiQuestion): Promise<Item | undefined> => {
    if (number !== undefined) return [await getRequest(connection, number)].find(({ status }) => status === "active");
    const matches = (item: Item): boolean =>
      toRequest(forge, item).branch === branch &&
      (own ? !item.forkSource : source !== undefined && isRepository(fieldOf(item.forkSource, "repository"), source));
    const items = await open();
    if (items.some(matches) || items.length < MOST_REQUESTS) return items.find(matches);
    return (await listRequests(connection, `--source-branch=${HEADS}${branch}`)).find(matches);
  };

  return async (question): Promise<CiFinding> => {
    const { number, branch, own, source, sha } = question;
    const item = await findRequest(question);
    if (item) return await withRuns(connection, item);
    if (number !== undefined) return {};
    const home = { ...forge, ...source };
    const id = fieldOf(own ? await repository() : await json(["repos", "show", ...inRepository(home)]), "id");
    const run = summary([await historyOf({ ...connection, forge: home }, id, HEADS + branch)], sha);
    return { run: run && { ...run, branch } };
  };
}
