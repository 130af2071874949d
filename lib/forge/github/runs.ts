// The checks of a branch that has no request: its workflow runs, and what other services reported.
import { allFinished } from "../../system/async.ts";
import { expectedFailure } from "../../system/errors.ts";
import { isRecord } from "../../system/text.ts";
import { garbledAnswer } from "../call.ts";
import { fieldOf, stateOfCheck, textOf } from "../ci_states.ts";
import type { CiFinding, CiQuestion, Connection, KnownForge } from "../client.ts";
import { NotFound } from "./errors.ts";
import { PAGE_SIZE, repoFlag, statusOf } from "./requests.ts";

type Item = Record<string, unknown>;

const RUN_FIELDS = "headBranch,headSha,status,conclusion,event,workflowName,url";
/** A schedule or an issue says nothing about the branch, and a request's run may bear the name of a fork's. */
const OWN_EVENTS = ["push", "workflow_dispatch"];

/** The latest run of each workflow and event, at the newest commit that has any. */
async function workflowRuns({ list }: Connection, repository: KnownForge, branch: string): Promise<Item[]> {
  const args = [
    "run",
    "list",
    ...repoFlag(repository),
    `--branch=${branch}`,
    `--limit=${PAGE_SIZE}`,
    "--json",
    RUN_FIELDS,
  ];
  const isOwn = (run: Item): boolean => run.headBranch === branch && OWN_EVENTS.includes(textOf(run.event));
  const newest = await list(args);
  const crowded = newest.length === PAGE_SIZE && !newest.every(isOwn);
  const runs = (crowded ? await list([...args, "--event=push"]) : newest).filter(isOwn);
  const atHead = runs.filter((run) => run.headSha === runs[0]?.headSha);
  return [...Map.groupBy(atHead, (run) => `${run.event} ${run.workflowName}`).values()].flatMap((same) =>
    same.slice(0, 1)
  );
}

/** Every page of a list in the REST API. A commit that the forge no longer has, has none. */
async function allOf({ forge, json }: Connection, path: string, key: string): Promise<Item[]> {
  const host = forge.host.includes(":") ? [] : [`--hostname=${forge.host}`];
  const items: Item[] = [];
  for (let page = 1; items.length === (page - 1) * PAGE_SIZE; page++) {
    const more = await json(["api", ...host, `${path}?per_page=${PAGE_SIZE}&page=${page}`]).then(
      (answer) => fieldOf(answer, key),
      (error) => error instanceof NotFound ? [] : Promise.reject(error),
    );
    if (!Array.isArray(more) || !more.every(isRecord)) throw garbledAnswer(forge);
    items.push(...more);
  }
  return items;
}

async function otherChecks(connection: Connection, { owner, name }: KnownForge, sha: string): Promise<Item[]> {
  const commit = `repos/${encodeURIComponent(owner)}/${encodeURIComponent(name)}/commits/${sha}`;
  const [statuses, checks] = await allFinished([
    allOf(connection, `${commit}/status`, "statuses"),
    allOf(connection, `${commit}/check-runs`, "check_runs"),
  ]);
  // Those of Actions do not tell their event.
  return [...statuses, ...checks.filter(({ app }) => fieldOf(app, "slug") !== "github-actions")]
    .map((check) => ({ ...check, headSha: sha, url: check.target_url ?? check.html_url }));
}

export async function branchFinding(connection: Connection, { branch, source, sha }: CiQuestion): Promise<CiFinding> {
  const repository = { ...connection.forge, ...source };
  const runs = await workflowRuns(connection, repository, branch);
  const head = sha ?? textOf(runs[0]?.headSha);
  let failure: string | undefined;
  const others = !head ? [] : await otherChecks(connection, repository, head).catch((error) => {
    failure = expectedFailure(error).message;
    return [];
  });
  const checks = others.length > 0 ? [...runs, ...others].filter(({ headSha }) => headSha === head) : runs;
  if (checks.length === 0 && !failure) return {};
  const seen = statusOf(checks);
  const status = failure && seen !== "failed" ? "error" : seen;
  const telling = checks.find((check) => stateOfCheck(check) === status);
  const run = { branch, headSha: textOf(checks[0]?.headSha ?? head), status, url: textOf(telling?.url) };
  return { run, failure: status === "error" ? failure : undefined };
}
