// A branch's open request and its checks.
import { expectedFailure } from "../../system/errors.ts";
import { isRecord } from "../../system/text.ts";
import { ForgeUnreachable, garbledAnswer, ToolUnavailable, TooSlow } from "../call.ts";
import { isRequestFor } from "../ci_match.ts";
import { fieldOf, stateOfCheck } from "../ci_states.ts";
import type { CiFinding, CiQuestion, Connection } from "../client.ts";
import { PAGE_SIZE, repoFlag, REQUEST_FIELDS, statusOf, toRequest } from "./requests.ts";
import { branchFinding } from "./runs.ts";

type Item = Record<string, unknown>;

/** Many forks have a request from a branch called `main` or `patch-1`. */
const MOST_NAMESAKES = 1000;

async function findRequest(connection: Connection, question: CiQuestion, fields: string): Promise<Item | undefined> {
  const { forge } = connection;
  const rest = [...repoFlag(forge), "--json", `${fields},state`];
  if (question.number !== undefined) {
    const item = await connection.json(["pr", "view", `${question.number}`, ...rest]);
    if (!isRecord(item)) throw garbledAnswer(forge);
    return item.state === "CLOSED" || item.state === "MERGED" ? undefined : item;
  }
  const items = await connection.list([
    "pr",
    "list",
    `--head=${question.branch}`,
    `--limit=${MOST_NAMESAKES}`,
    ...rest,
  ]);
  return items.find((item) => isRequestFor(question, toRequest(forge, item)));
}

/** Whether two checks of one name differ: a later run may replace the other, or be for another event. */
function isAmbiguous(checks: unknown[]): boolean {
  const nameOf = (check: unknown): string =>
    JSON.stringify(["workflowName", "name", "context"].map((key) => fieldOf(check, key)));
  return [...Map.groupBy(checks, nameOf).values()].some((same) => new Set(same.map(stateOfCheck)).size > 1);
}

async function withChecks(connection: Connection, item: Item): Promise<CiFinding> {
  const request = toRequest(connection.forge, item);
  if (request.status) return { request };
  const checks = Array.isArray(item.statusCheckRollup) ? item.statusCheckRollup : [];
  const [seen, cutShort] = [statusOf(checks), checks.length === PAGE_SIZE];
  if (!cutShort && !isAmbiguous(checks)) return { request: { ...request, status: seen } };
  try {
    // This reads every page, and keeps the latest check of each name, workflow and event.
    const all = await connection.list([
      "pr",
      "checks",
      `${request.number}`,
      ...repoFlag(connection.forge),
      "--json",
      "state",
    ]);
    return { request: { ...request, status: statusOf(all) } };
  } catch (error) {
    const failure = expectedFailure(error).message;
    if (seen === "failed" || !cutShort) return { request: { ...request, status: seen } };
    return { request: { ...request, status: "error" }, failure };
  }
}

async function requestFinding(connection: Connection, question: CiQuestion): Promise<CiFinding | undefined> {
  try {
    const item = await findRequest(connection, question, `${REQUEST_FIELDS},statusCheckRollup`);
    return item && await withChecks(connection, item);
  } catch (error) {
    if ([ToolUnavailable, ForgeUnreachable, TooSlow].some((kind) => error instanceof kind)) throw error;
    // A fine-grained token may not read checks, and gathering them is what makes GitHub time out.
    const failure = expectedFailure(error).message;
    const item = await findRequest(connection, question, REQUEST_FIELDS);
    const request = item && toRequest(connection.forge, item);
    return request && (request.status ? { request } : { request: { ...request, status: "error" }, failure });
  }
}

export async function findCi(connection: Connection, question: CiQuestion): Promise<CiFinding> {
  return await requestFinding(connection, question) ??
    (question.number === undefined ? await branchFinding(connection, question) : {});
}
