import type { Session } from "../config/session.ts";
import { isValidBranchName } from "../git/refs.ts";
import { primaryRemote } from "../git/remotes.ts";
import { WtError } from "../system/errors.ts";
import { garbledAnswer } from "./call.ts";
import type { KnownForge } from "./client.ts";
import { connect } from "./connect.ts";
import { askForHostname } from "./hostname.ts";
import type { Forge } from "./identify.ts";
import { chosenBeside, claimed, forgeOn, isKnown, remoteForges, unsupportedForge } from "./locate.ts";
import { PROVIDERS } from "./providers.ts";
import { labelOf, parseRequestUrl, type Project, type RequestName } from "./pull_request_name.ts";
import { forkUrl, remoteFor } from "./pull_request_remote.ts";

/** A pull request or merge request. Its texts have been checked. */
export interface PullRequest extends RequestName {
  url: string;
  /** The remote that it was opened against, or the URL of the fork if only that has its commits. */
  remote: string;
  /** The branch with its commits, as named where they come from. */
  head: string;
  /** The branch that it asks to be merged into. */
  base?: string;
  /** Without a URL if the fork is deleted or hidden. */
  fork?: { owner: string; url?: string };
}

const PROJECT_PATH = /^\w[\w.-]*(\/(?!\.+(\/|$))[\w.-]+)+$/;

function forgeOf({ provider }: Pick<RequestName, "provider">, project: Project): Forge {
  return forgeOn(project.site, { ...project, provider, remote: "" });
}

/** A page's URL does not tell the forge's folder from a group. */
function withFolder(project: Project, folder: string): Project {
  if (!`/${project.owner}`.startsWith(`${folder}/`)) return project;
  return { ...project, site: project.site + folder, owner: project.owner.slice(folder.length) };
}

/** The forge to ask. Behind a local path wt knows none, but the tool may. */
async function forgeFor(session: Session, name: RequestName, remotes: Forge[], hostname?: string): Promise<KnownForge> {
  const { provider, number, project } = name;
  if (project) return { ...await claimed(session, forgeOf(name, project)), provider };
  const remote = primaryRemote(session.repo.config);
  if (!remote) throw new WtError("This repository has no remote", "Add one with `git remote add origin <url>`.");
  const host = hostname ?? `${provider}.com`;
  if (!remotes[0]) {
    return await chosenBeside(session, { url: `https://${host}`, host, owner: "", name: "", remote, provider }, []);
  }
  const primary = await claimed(session, remotes[0]);
  const fitting = [primary, ...remotes].filter(isKnown)
    .find((forge) => PROVIDERS[forge.provider].word === PROVIDERS[provider].word);
  if (fitting) return await chosenBeside(session, fitting, remotes);
  if (primary.provider === "unknown") return await chosenBeside(session, { ...primary, provider }, remotes);
  if (!isKnown(primary)) throw unsupportedForge(primary);
  throw new WtError(
    `${labelOf(name)} is for ${provider}, but ${primary.remote} is on ${primary.provider}`,
    `Write ${labelOf({ provider: primary.provider, number })}, or give the request's URL.`,
  );
}

export async function lookUpRequest(session: Session, name: RequestName): Promise<PullRequest> {
  const hostname = await askForHostname(session);
  const remotes = await remoteForges(session, hostname);
  const forge = await forgeFor(session, name, remotes, hostname);
  const leading = name.project && remoteFor(session, forge, remotes);
  const { client, connection } = await connect(session, forge);
  const answer = await client.request(connection, name.number);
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
  // A renamed repository answers under its new name.
  const isBehindItsRemote = remotes.some(({ remote, owner, name }) =>
    remote === forge.remote && owner === forge.owner && name === forge.name
  );
  const remote = leading ?? (isBehindItsRemote ? forge.remote : remoteFor(session, forgeOf(forge, project), remotes));
  const request = {
    ...name,
    provider: forge.provider,
    url,
    remote,
    head,
    base: typeof base === "string" ? base : undefined,
  };
  if (!answer.fromFork) return request;
  if (answer.forkRemote) return { ...request, remote: answer.forkRemote.url, fork: answer.forkRemote };
  const path = answer.forkPath;
  if (path === undefined) return { ...request, fork: { owner: labelOf(name).replace(":", "-") } };
  if (typeof path !== "string" || !PROJECT_PATH.test(path)) throw garbledAnswer(forge);
  const owner = path.slice(0, path.lastIndexOf("/"));
  const target = withFolder(project, answer.folder ?? "");
  return { ...request, fork: { owner, url: forkUrl(session.repo.config, remote, target, path) } };
}
