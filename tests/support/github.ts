// A mock of GitHub's HTTP API, for the real gh. Its `http_unix_socket` setting sends it here for every host.
import { join } from "node:path";
import { PROJECT, type Sandbox, write } from "./sandbox.ts";

const PROGRAM = join(PROJECT, ".tools/gh/bin/gh");

export const GH = { needs: [PROGRAM] };

export interface Check {
  name: string;
  conclusion: string;
  event?: string;
  startedAt?: string;
}

/** Spelled as in the GraphQL schema, apart from `checks` and `comments`. */
export type Pull = { number: number; checks?: Check[]; comments?: object[] } & Record<string, unknown>;

export interface Repository {
  pulls?: Pull[];
  /** Newest first, spelled as in the REST API. */
  runs?: Record<string, unknown>[];
  /** By commit. */
  statuses?: Record<string, { state: string }[]>;
  checkRuns?: Record<string, object[]>;
}

export interface Call {
  host: string;
  path: string;
  query: string;
  // deno-lint-ignore no-explicit-any
  variables: Record<string, any>;
}

export function fromFork(login: string) {
  return { isCrossRepository: true, headRepository: { name: "app" }, headRepositoryOwner: { login } };
}

export function graphqlError(type: string, message: string) {
  return Response.json({ data: null, errors: [{ type, message }] });
}

function pageOf<T>(all: T[], after: unknown, size: number) {
  const [start, end] = [Number(after ?? 0), Number(after ?? 0) + size];
  const pageInfo = { hasNextPage: end < all.length, endCursor: `${end}` };
  return { totalCount: all.length, nodes: all.slice(start, end), pageInfo };
}

function nodeOf({ checks = [], comments = [], ...pull }: Pull, site: string, name: string, call: Call, after?: string) {
  const contexts = checks.map(({ event = "pull_request", ...check }) => ({
    __typename: "CheckRun",
    status: "COMPLETED",
    checkSuite: { workflowRun: { event, workflow: { name: "CI" } } },
    ...check,
  }));
  const rollup = { nodes: [{ commit: { statusCheckRollup: { contexts: pageOf(contexts, after, 100) } } }] };
  return {
    id: `${name}#${pull.number}`,
    url: `${site}/${name}/pull/${pull.number}`,
    state: "OPEN",
    baseRefName: "main",
    mergeable: "MERGEABLE",
    isCrossRepository: false,
    comments: pageOf(comments, 0, 100),
    ...call.query.includes("statusCheckRollup") && { statusCheckRollup: rollup },
    ...pull,
  };
}

function graphql(repositories: Record<string, Repository>, call: Call) {
  const { query, variables: { owner, repo, id, endCursor, headBranch, limit, pr_number } } = call;
  const site = `https://${call.host.replace(/^api\./, "")}`;
  if (query.includes("__type(")) {
    const types = [...query.matchAll(/(\w+): __type/g)].map(([, alias]) => [alias, { fields: [{ name: "event" }] }]);
    return Response.json({ data: Object.fromEntries(types) });
  }
  const [name, number] = id ? id.split("#") : [`${owner}/${repo}`, pr_number];
  if (!repositories[name]) {
    return graphqlError("NOT_FOUND", `Could not resolve to a Repository with the name '${name}'.`);
  }
  const { pulls = [] } = repositories[name];
  if (number === undefined) {
    const open = pulls.filter((pull) => !pull.state && (!headBranch || pull.headRefName === headBranch));
    const pullRequests = pageOf(open.map((pull) => nodeOf(pull, site, name, call)), endCursor, limit);
    return Response.json({ data: { repository: { pullRequests } } });
  }
  const pull = pulls.find((pull) => pull.number === Number(number));
  if (!pull) return graphqlError("NOT_FOUND", `Could not resolve to a PullRequest with the number of ${number}.`);
  const node = nodeOf(pull, site, name, call, endCursor);
  return Response.json({ data: id ? { node } : { repository: { pullRequest: node } } });
}

function rest(repositories: Record<string, Repository>, { pathname, searchParams }: URL) {
  const [, name, resource] = /\/repos\/([^/]+\/[^/]+)\/(.*)/.exec(pathname) ?? [];
  if (!repositories[name]) return Response.json({ message: "Not Found" }, { status: 404 });
  const { runs = [], statuses = {}, checkRuns = {} } = repositories[name];
  const size = Number(searchParams.get("per_page") ?? 30);
  const page = (key: string, all: object[], more = {}) => {
    const { nodes } = pageOf(all, (Number(searchParams.get("page") ?? 1) - 1) * size, size);
    return Response.json({ total_count: all.length, [key]: nodes, ...more });
  };
  if (resource === "actions/workflows") return page("workflows", [{ id: 1, name: "CI", state: "active" }]);
  if (resource === "actions/runs") {
    const fits = (filter: string, value: unknown) => (searchParams.get(filter) ?? value) === value;
    const all = runs.map((run): typeof run => ({ workflow_id: 1, event: "push", status: "completed", ...run }));
    return page("workflow_runs", all.filter((run) => fits("branch", run.head_branch) && fits("event", run.event)));
  }
  const [, sha, kind] = resource.split("/");
  return kind === "status" ? page("statuses", statuses[sha] ?? []) : page("check_runs", checkRuns[sha] ?? []);
}

/** Signs gh in everywhere. A test may change the repositories, and answer calls itself through `intercept`. */
export function gitHub(box: Sandbox, repositories: Record<string, Repository> = { "team/app": {} }) {
  const path = join(box.root, "github.sock");
  write(join(box.home, ".config/gh/config.yml"), `version: "1"\nhttp_unix_socket: ${path}\n`);
  Deno.symlinkSync(PROGRAM, join(box.bin, "gh"));
  Object.assign(box.env, { GH_TOKEN: "made-up", GH_ENTERPRISE_TOKEN: "made-up", GH_TELEMETRY: "0", DO_NOT_TRACK: "1" });
  const mock = {
    repositories,
    calls: [] as Call[],
    intercept: (_call: Call): Response | Promise<Response> | undefined | false => undefined,
    hosts: () => [...new Set(mock.calls.map(({ host }) => host))],
  };
  Deno.serve({ path, onListen() {} }, async (request) => {
    const url = new URL(request.url.replace(/^[^/]*\/\/[^/]*/, "http://mock"));
    const { query = "", variables = {} } = request.method === "POST" ? await request.json() : {};
    const call = { host: request.headers.get("host") ?? "", path: url.pathname, query, variables };
    mock.calls.push(call);
    if (!request.headers.get("authorization")) {
      const message = "API rate limit exceeded for 127.0.0.1. (Authenticated requests get a higher rate limit.)";
      return Response.json({ message }, { status: 403 });
    }
    return mock.intercept(call) || (query ? graphql(repositories, call) : rest(repositories, url));
  }).unref();
  return mock;
}

/** Gives `origin` a URL on a forge, with `main` and a new worktree for each branch pushed there. */
export function hosted(box: Sandbox, url: string, branches: string[] = []) {
  box.origin();
  box.git(["remote", "set-head", "origin", "main"]);
  for (const branch of branches) box.worktree(branch);
  box.git(["push", "-qu", "origin", "main", ...branches]);
  box.git(["remote", "set-url", "origin", url]);
}
