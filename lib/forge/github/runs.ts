// The checks of a branch that has no request.
import { type BranchRun, overallState, stateOfCheck, textOf } from "../ci_states.ts";
import type { CiQuestion, Connection } from "../client.ts";
import { repoFlag } from "./requests.ts";

const RUN_FIELDS = "headBranch,headSha,status,conclusion,event,workflowName,url";

/** Runs come newest first. Only a push tells of the branch: a schedule does not, and a request may be a fork's. */
export async function branchRun(
  connection: Connection,
  { branch, source }: CiQuestion,
): Promise<BranchRun | undefined> {
  const repository = repoFlag({ ...connection.forge, ...source });
  const filters = [`--branch=${branch}`, "--event=push", "--limit=100"];
  const runs = (await connection.list(["run", "list", ...repository, ...filters, "--json", RUN_FIELDS]))
    .filter((run) => run.headBranch === branch && run.event === "push");
  if (!runs[0]) return undefined;
  const workflows = Map.groupBy(runs.filter((run) => run.headSha === runs[0]?.headSha), (run) => run.workflowName);
  const latest = [...workflows.values()].map(([run]) => run);
  const status = overallState(latest.map(stateOfCheck));
  const telling = latest.find((run) => stateOfCheck(run) === status);
  return { branch, headSha: textOf(runs[0].headSha), status, url: textOf(telling?.url) };
}
