// Azure DevOps, through `az` and its azure-devops extension.
import { remoteUrl } from "../../git/remotes.ts";
import { isRecord } from "../../system/text.ts";
import { garbledAnswer } from "../call.ts";
import { fieldOf, type PullRequest, textOf } from "../ci_states.ts";
import type { Comment, Connection, ForgeClient, RequestSource } from "../client.ts";
import { decoded, explain, inOrganization, inRepository, login, organizationOf } from "./az.ts";
import { ciAsker } from "./ci.ts";
import { branchIn, getRequest, listRequests, toRequest } from "./requests.ts";

async function openRequests(connection: Connection): Promise<PullRequest[]> {
  return (await listRequests(connection)).map((item) => toRequest(connection.forge, item));
}

/** The fork's URL is written like the remote's, so that the same protocol and SSH alias apply. */
function forkRemoteOf({ session, forge }: Connection, repository: unknown): RequestSource["forkRemote"] {
  const names = [fieldOf(repository, "project"), repository].map((thing) => textOf(fieldOf(thing, "name")));
  if (names.includes("")) return undefined;
  const [project, name] = names.map(encodeURIComponent);
  const overSsh = /^(.*[:/]v3\/[^/]+)\/[^/]+\/[^/]+$/.exec(remoteUrl(session.repo.config, forge.remote) ?? "")?.[1];
  const url = overSsh ? `${overSsh}/${project}/${name}` : `${organizationOf(forge)}/${project}/_git/${name}`;
  // A fork has no owner, and differs by its name or else by its project.
  const telling = names[name?.toLowerCase() === forge.name.toLowerCase() ? 0 : 1] ?? "";
  return { owner: telling.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-|-$/g, "") || "fork", url };
}

async function request(connection: Connection, number: number): Promise<RequestSource> {
  const item = await getRequest(connection, number);
  const { url, branch, fork } = toRequest(connection.forge, item);
  const forkRemote = forkRemoteOf(connection, fieldOf(item.forkSource, "repository"));
  return { url, head: branch, base: branchIn(item.targetRefName), fromFork: fork, forkRemote };
}

/** `az repos pr` has no command for comments. */
async function comments({ forge, json }: Connection, number: number): Promise<Comment[]> {
  const route = [`project=${decoded(forge.project)}`, `repositoryId=${decoded(forge.name)}`, `pullRequestId=${number}`];
  const resource = ["--area=git", "--resource=pullRequestThreads", "--route-parameters", ...route];
  const threads = fieldOf(await json(["devops", "invoke", ...resource, ...inOrganization(forge)]), "value");
  if (!Array.isArray(threads)) throw garbledAnswer(forge);
  return threads.flatMap((thread) => fieldOf(thread, "comments")).filter(isRecord)
    .filter(({ commentType, isDeleted }) => commentType !== "system" && !isDeleted)
    .sort((a, b) => Date.parse(textOf(a.publishedDate)) - Date.parse(textOf(b.publishedDate)))
    .map(({ author, content }) => ({ author: textOf(fieldOf(author, "displayName")), body: textOf(content) }));
}

async function checkSignIn({ forge, json }: Connection): Promise<void> {
  await json(["repos", "show", ...inRepository(forge)]);
}

export const client: ForgeClient = {
  // Otherwise az may install an extension, or upgrade itself, in the middle of a list.
  variables: () => ({ AZURE_EXTENSION_USE_DYNAMIC_INSTALL: "no", "AZURE_AUTO-UPGRADE_ENABLE": "no" }),
  login,
  explain,
  ciAsker,
  openRequests,
  request,
  comments,
  checkSignIn,
};
