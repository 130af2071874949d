// The part of GitLab's REST API that wt uses, for the real glab. It is glab's proxy and forwards nothing, so any host name leads here.
import { join } from "node:path";
import { PROJECT, type Sandbox, test, write } from "./sandbox.ts";

type Fields = Record<string, unknown>;

const GLAB = join(PROJECT, ".tools/glab/bin/glab");
const TOKEN = "made-up-token";
export const HOST = "gitlab.example";
export const APP = "team/tools/app";
/** A project's id is its place here, from 1. */
const PROJECTS = [APP, "me/app", "guest/app"];

const idOf = (project: string) => PROJECTS.indexOf(project) + 1;
const refusal = (status: number, message: string) => Response.json({ message: `${status} ${message}` }, { status });

function page(url: URL, items: Fields[], filters: string[] = []) {
  const asked = (name: string) => url.searchParams.get(name);
  const [size, number] = [Math.min(Number(asked("per_page") ?? 20), 100), Number(asked("page") ?? 1)];
  const all = items.filter((item) => filters.every((name) => asked(name) === null || `${item[name]}` === asked(name)));
  const headers = { "x-next-page": all.length > number * size ? `${number + 1}` : "" };
  return Response.json(all.slice((number - 1) * size, number * size), { headers });
}

export class GitLab {
  /** The URL of each call. */
  readonly calls: URL[] = [];
  /** Answers in GitLab's place if it returns something. */
  intercept: (url: URL) => Response | Promise<Response> | undefined | false = () => undefined;
  /** As for a guest of a project whose pipelines are for its members. */
  pipelinesAreHidden = false;
  /** Anyone may read without a token. */
  isPublic = false;
  /** More fields for every project. */
  settings: Fields = {};
  /** Of the commits that GitLab made itself. */
  readonly parents: Record<string, string[]> = {};
  private readonly requests: Fields[] = [];
  private readonly pipelines: Fields[] = [];
  private readonly server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (call) => this.answer(call));

  constructor(private readonly box: Sandbox) {
    const proxy = `http://127.0.0.1:${this.server.addr.port}`;
    Object.assign(box.env, { GLAB_SEND_TELEMETRY: "false", GLAB_CHECK_UPDATE: "false" });
    box.program("glab", `HTTP_PROXY=${proxy} HTTPS_PROXY=${proxy} exec '${GLAB}' "$@"`);
    this.signIn(HOST);
  }

  /** Replaces glab's config by one for this host alone. */
  signIn(host: string, more: Fields = {}) {
    const hosts = { [host]: { token: TOKEN, api_protocol: "http", ...more } };
    const config = JSON.stringify({ check_update: false, telemetry: false, hosts });
    write(join(this.box.home, ".config/glab-cli/config.yml"), config, 0o600);
  }

  /** Opens a merge request against the app. `notes` and `versions` are served at their own addresses. */
  request(iid: number, branch: string, sha: string | undefined, { from = APP, ...more }: Fields = {}) {
    this.requests.unshift({
      id: 1000 + iid,
      iid,
      project_id: 1,
      target_project_id: 1,
      source_project_id: from === null ? null : idOf(`${from}`) || 99,
      source_branch: branch,
      target_branch: "main",
      sha,
      state: "opened",
      title: `Request ${iid}`,
      description: null,
      author: { id: 1, username: "someone" },
      draft: false,
      has_conflicts: false,
      detailed_merge_status: "mergeable",
      ...more,
    });
  }

  pipeline(ref: string, sha: string | undefined, status: string, { project = APP, ...more }: Fields = {}) {
    const id = this.pipelines.length + 1;
    const source = ref.startsWith("refs/merge-requests/") ? "merge_request_event" : "push";
    const web_url = `https://${HOST}/${project}/-/pipelines/${id}`;
    this.pipelines.unshift({ id, project_id: idOf(`${project}`), ref, sha, status, source, web_url, ...more });
  }

  /** Its own come before those of its branch. */
  private pipelinesOf({ iid, source_branch, source_project_id }: Fields) {
    return [
      ...this.pipelines.filter(({ ref }) => `${ref}`.startsWith(`refs/merge-requests/${iid}/`)),
      ...this.pipelines.filter(({ ref, project_id }) => ref === source_branch && project_id === source_project_id),
    ];
  }

  private async answer(call: Request) {
    if (call.method !== "GET") return refusal(405, "Method Not Allowed");
    const url = new URL(call.url);
    this.calls.push(url);
    const token = call.headers.get("private-token");
    if (token ? token !== TOKEN : !this.isPublic) return refusal(401, "Unauthorized");
    const intercepted = await this.intercept(url);
    if (intercepted) return intercepted;
    const [root, path] = url.pathname.split("/api/v4/");
    if (path === "user") return Response.json({ id: 1, username: "me" });
    const [, key = "", rest] = /^projects\/([^/]+)\/?(.*)$/.exec(path) ?? [];
    const project = PROJECTS[Number(key) - 1] ?? PROJECTS.find((name) => name === decodeURIComponent(key));
    if (!project) return refusal(404, "Project Not Found");
    return this.inProject(url, project, `https://${url.host}${root}/${project}`, rest);
  }

  private inProject(url: URL, project: string, web_url: string, rest: string) {
    const id = idOf(project);
    const [kind, number, part] = rest.split("/");
    if (!kind) return Response.json({ id, path_with_namespace: project, web_url, ...this.settings });
    if (kind === "pipelines") {
      if (this.pipelinesAreHidden) return refusal(403, "Forbidden");
      return page(url, this.pipelines.filter(({ project_id }) => project_id === id), ["ref", "sha", "source"]);
    }
    if (kind === "repository" && this.parents[part]) return Response.json({ id: part, parent_ids: this.parents[part] });
    if (kind !== "merge_requests") return refusal(404, "Not Found");
    const requests = this.requests.filter(({ project_id }) => project_id === id)
      .map((request): Fields => ({ ...request, web_url: `${web_url}/-/merge_requests/${request.iid}` }));
    if (!number) return page(url, requests, ["state", "source_branch", "source_project_id"]);
    const request = requests.find(({ iid }) => iid === Number(number));
    if (!request) return refusal(404, "Not found");
    const pipelines = this.pipelinesAreHidden ? undefined : this.pipelinesOf(request);
    if (!part) return Response.json({ ...request, head_pipeline: pipelines && (pipelines[0] ?? null) });
    if (part === "approval_state") return Response.json({ rules: [] });
    return page(url, (part === "pipelines" ? pipelines : request[part] as Fields[]) ?? []);
  }

  close() {
    return this.server.shutdown();
  }
}

/** A test in which `glab` is the real one, signed in to a GitLab of the test's own. */
export function gitLabTest(name: string, body: (box: Sandbox, gitlab: GitLab) => unknown, needs: string[] = []) {
  test(name, async (box) => {
    const gitlab = new GitLab(box);
    try {
      await body(box, gitlab);
    } finally {
      await gitlab.close();
    }
  }, { needs: [GLAB, ...needs] });
}
