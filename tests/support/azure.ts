// The parts of Azure DevOps' REST API that `az repos` and `az pipelines runs` ask for, and the real az pointed at them.
import { quote, type Sandbox } from "./sandbox.ts";

export const AZ = Deno.env.get("WT_TEST_AZ");
const TOKEN = "made-up";

/** az asks the server where each resource is, by these fixed ids. */
const LOCATIONS = [
  ["e81700f7-3be2-46de-8624-2eb35882fcaa", "Location", "ResourceAreas", "_apis/{resource}/{areaId}"],
  ["01a46dea-7d46-4d40-bc84-319e7c260d99", "git", "pullRequests", "_apis/git/{resource}/{pullRequestId}"],
  ["225f7195-f9c7-4d14-ab28-a83f7ff77e1f", "git", "repositories", "{project}/_apis/git/{resource}/{repositoryId}"],
  [
    "9946fd70-0d40-406e-b686-b4744cbbcc37",
    "git",
    "pullRequests",
    "{project}/_apis/git/repositories/{repositoryId}/{resource}/{pullRequestId}",
  ],
  [
    "ab6e2e5d-a0b7-4153-b64a-a4efe0d49449",
    "git",
    "pullRequestThreads",
    "{project}/_apis/git/repositories/{repositoryId}/pullRequests/{pullRequestId}/threads/{threadId}",
  ],
  ["0cd358e1-9217-4d94-8269-1c1ee6f93dcf", "build", "builds", "{project}/_apis/build/{resource}/{buildId}"],
].map(([id, area, resourceName, routeTemplate]) => {
  const versions = { resourceVersion: 9, minVersion: "1.0", maxVersion: "5.1", releasedVersion: "5.1" };
  return { id, area, resourceName, routeTemplate, ...versions };
});

type Item = Record<string, unknown>;

export class Azure {
  requests: Item[] = [];
  /** Newest first. */
  builds: Item[] = [];
  threads: Item[] = [];
  /** Paths that answer with this error. */
  broken?: { path: RegExp; status: number; message: string };
  private readonly server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (call) => this.answer(call));
  readonly site = `http://127.0.0.1:${this.server.addr.port}`;

  constructor(box: Sandbox) {
    // az looks for a newer release whatever it is told. The proxy keeps that call on this server.
    box.program("az", `HTTPS_PROXY=${this.site} exec ${quote(AZ ?? "false")} "$@"`);
    box.env.AZURE_DEVOPS_EXT_PAT = TOKEN;
    box.env.AZURE_CORE_COLLECT_TELEMETRY = "no";
    box.env.AZURE_CORE_SURVEY_MESSAGE = "no";
    box.env.AZURE_EXTENSION_USE_DYNAMIC_INSTALL = "no";
  }

  repository(name = "app", project = "My Shop") {
    return { id: `${name}-id`, name, project: { id: "shop-id", name: project } };
  }

  private answer(call: Request) {
    const list = (value: unknown[]) => Response.json({ count: value.length, value });
    const fail = (status: number, message: string) => Response.json({ message }, { status });
    if (call.method === "CONNECT") return fail(403, "Only this server may be asked.");
    const { pathname: path, searchParams: query } = new URL(call.url);
    if (call.headers.get("authorization") !== `Basic ${btoa(`:${TOKEN}`)}`) return new Response(null, { status: 401 });
    if (this.broken?.path.test(path)) return fail(this.broken.status, this.broken.message);
    if (call.method === "OPTIONS") return list(LOCATIONS);
    if (path.endsWith("/ResourceAreas")) return list([]);
    const skip = Number(query.get("$skip"));
    const page = (items: Item[]) => list(items.slice(skip, skip + Number(query.get("$top") ?? 100)));
    const where = (items: Item[], field: string, filter: string) =>
      items.filter((item) => !query.has(filter) || item[field] === query.get(filter));
    if (path.endsWith("/builds")) return page(where(this.builds, "sourceBranch", "branchName"));
    if (path.endsWith("/pullRequests")) {
      return page(where(this.requests, "sourceRefName", "searchCriteria.sourceRefName"));
    }
    if (path.endsWith("/threads")) return list(this.threads);
    const name = /\/repositories\/([^/]+?)(-id)?$/.exec(path)?.[1];
    if (name) return Response.json(this.repository(name));
    const found = this.requests.find(({ pullRequestId }) => path.endsWith(`/pullRequests/${pullRequestId}`));
    return found ? Response.json(found) : fail(404, "TF401180: The requested pull request was not found.");
  }

  [Symbol.asyncDispose]() {
    return this.server.shutdown();
  }
}
