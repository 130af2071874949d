import type { Session } from "../config/session.ts";
import { isValidBranchName } from "../git/refs.ts";
import { primaryRemote, remoteAddress, remoteNames } from "../git/remotes.ts";
import { WtError } from "../system/errors.ts";
import { isRecord } from "../system/text.ts";
import { callForge, garbledAnswer, type KnownForge, ToolUnavailable, unsupportedForge } from "./call.ts";
import { askForHostname } from "./hostname.ts";
import { forgeAt, isSupported, providerAt } from "./identify.ts";
import { labelOf, pageOf, parseRequestUrl, type Project, type RequestName } from "./pull_request_name.ts";
import { forkUrl, remoteFor } from "./pull_request_remote.ts";

/** A pull request or merge request. Its texts have been checked. */
export interface PullRequest extends RequestName {
  url: string;
  /** The remote that it was opened against. */
  remote: string;
  /** The branch with its commits, as named where they come from. */
  head: string;
  /** The branch that it asks to be merged into. */
  base?: string;
  /** Without a URL if the fork is deleted or hidden. */
  fork?: { owner: string; url?: string };
}

/** What both forges tell, still unchecked. */
interface Answer {
  url: unknown;
  head: unknown;
  base: unknown;
  fromFork: boolean;
  /** The fork's `owner/name`, if it can still be seen. */
  forkPath(project: Project): Promise<unknown> | unknown;
}

const GITHUB_FIELDS = "url,headRefName,baseRefName,isCrossRepository,headRepository,headRepositoryOwner";
const PROJECT_PATH = /^\w[\w.-]*(\/(?!\.+(\/|$))[\w.-]+)+$/;

function field(value: unknown, key: string): unknown {
  return isRecord(value) ? value[key] : undefined;
}

async function askGitHub(session: Session, forge: KnownForge, which: string[]): Promise<Answer> {
  const answer = await callForge(session, forge, ["pr", "view", ...which, "--json", GITHUB_FIELDS]);
  if (!isRecord(answer) || typeof answer.isCrossRepository !== "boolean") throw garbledAnswer(forge);
  const [owner, name] = [field(answer.headRepositoryOwner, "login"), field(answer.headRepository, "name")];
  return {
    url: answer.url,
    head: answer.headRefName,
    base: answer.baseRefName,
    fromFork: answer.isCrossRepository,
    forkPath: () => owner && name ? `${owner}/${name}` : undefined,
  };
}

async function askGitLab(session: Session, forge: KnownForge, which: string[]): Promise<Answer> {
  const answer = await callForge(session, forge, ["mr", "view", ...which, "--output", "json"]);
  if (!isRecord(answer) || typeof answer.target_project_id !== "number") throw garbledAnswer(forge);
  const source = answer.source_project_id;
  const forkPath = async ({ host }: Project): Promise<unknown> => {
    if (!source || typeof source !== "number") return undefined;
    const fork = await callForge(session, forge, ["api", `projects/${source}`, "--hostname", host]).catch((error) => {
      if (!(error instanceof WtError && /\b404\b/.test(error.message))) throw error;
    });
    return field(fork, "path_with_namespace");
  };
  const fromFork = source !== answer.target_project_id;
  return { url: answer.web_url, head: answer.source_branch, base: answer.target_branch, fromFork, forkPath };
}

/** For a repository whose primary remote is on another kind of forge. */
function otherForge({ repo }: Session, provider: KnownForge["provider"], primary: string): KnownForge | undefined {
  return remoteNames(repo.config).filter((remote) => remote !== primary).flatMap((remote): KnownForge[] => {
    const address = remoteAddress(repo.config, remote);
    if (!address || providerAt(address.host) !== provider) return [];
    return [{ ...address, provider, remote, url: `https://${address.host}/${address.owner}/${address.name}` }];
  })[0];
}

/** The forge to ask. Behind a local path wt knows none, but the tool may. */
function forgeFor(session: Session, { provider, number, project }: RequestName, hostname?: string): KnownForge {
  if (project) return { ...project, provider, url: pageOf(project), remote: remoteFor(session, project, hostname) };
  const remote = primaryRemote(session.repo.config);
  if (!remote) throw new WtError("This repository has no remote", "Add one with `git remote add origin <url>`.");
  const forge = forgeAt(session, hostname);
  if (forge && forge.provider !== "unknown" && forge.provider !== provider) {
    const other = otherForge(session, provider, remote);
    if (other) return other;
    if (!isSupported(forge.provider)) throw unsupportedForge(forge);
    throw new WtError(
      `${labelOf({ provider, number })} is for ${provider}, but ${remote} is on ${forge.provider}`,
      `Write ${labelOf({ provider: forge.provider, number })}, or give the request's URL.`,
    );
  }
  const host = hostname ?? `${provider}.com`;
  return { url: `https://${host}`, host, owner: "", name: "", remote, ...forge, provider };
}

/** Asks gh or glab. Given only a number, they choose among the remotes as they do for the user. */
export async function lookUpRequest(session: Session, name: RequestName): Promise<PullRequest> {
  const hostname = await askForHostname(session);
  const forge = forgeFor(session, name, hostname);
  const ask = (named: boolean): Promise<Answer> =>
    (name.provider === "github" ? askGitHub : askGitLab)(session, forge, [
      String(name.number),
      ...named ? ["--repo", forge.url] : [],
    ]);
  const answer = await ask(name.project !== undefined).catch((error) => {
    // The tool takes a remote whose host it does not know for one that it is not signed in to.
    if (error instanceof ToolUnavailable && !name.project && forge.host === hostname && forge.name) return ask(true);
    throw error;
  });
  const { url, head, base } = answer;
  if (typeof url !== "string" || typeof head !== "string") throw garbledAnswer(forge);
  const { project, number } = parseRequestUrl(url) ?? {};
  if (!project || number !== name.number) throw garbledAnswer(forge);
  if (!isValidBranchName(head)) {
    throw new WtError(
      `The branch of ${labelOf(name)}, ${JSON.stringify(head)}, is not a valid branch name`,
      "Ask its author to rename it.",
    );
  }
  const remote = name.project ? forge.remote : remoteFor(session, project, hostname);
  const request = { ...name, url, remote, head, base: typeof base === "string" ? base : undefined };
  if (!answer.fromFork) return request;
  const path = await answer.forkPath(project);
  if (path === undefined) return { ...request, fork: { owner: labelOf(name).replace(":", "-") } };
  if (typeof path !== "string" || !PROJECT_PATH.test(path)) throw garbledAnswer(forge);
  const owner = path.slice(0, path.lastIndexOf("/"));
  return { ...request, fork: { owner, url: forkUrl(session.repo.config, remote, project, path) } };
}
