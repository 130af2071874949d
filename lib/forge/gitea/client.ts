// Gitea and Forgejo, through `tea`.
import { fieldOf, type PullRequest, textOf } from "../ci_states.ts";
import type { Comment, Connection, ForgeClient, RequestSource } from "../client.ts";
import { explain, get, getPages, itemsIn, repoPath } from "./api.ts";
import { ciAsker } from "./ci.ts";
import { claim, loginCommand } from "./logins.ts";
import { getRequest, toRequest } from "./requests.ts";

const MOST_REQUESTS = 500;

async function openRequests(connection: Connection): Promise<PullRequest[]> {
  const { items } = await getPages(connection, `${repoPath(connection.forge)}/pulls`, MOST_REQUESTS);
  return items.map((item) => toRequest(connection.forge, item));
}

async function request(connection: Connection, number: number): Promise<RequestSource> {
  const item = await getRequest(connection, number);
  const { url, branch, fork, headOwner } = toRequest(connection.forge, item);
  return {
    url,
    head: branch,
    base: fieldOf(item.base, "ref"),
    fromFork: fork,
    forkPath: headOwner && fieldOf(fieldOf(item.head, "repo"), "full_name"),
    folder: URL.parse(url)?.pathname.split("/").slice(0, -4).join("/"),
  };
}

async function comments(connection: Connection, number: number): Promise<Comment[]> {
  const { forge } = connection;
  return itemsIn(forge, await get(connection, `${repoPath(forge)}/issues/${number}/comments`))
    .map(({ user, body }) => ({ author: textOf(fieldOf(user, "login")), body: textOf(body) }));
}

async function checkSignIn(connection: Connection): Promise<void> {
  await get(connection, repoPath(connection.forge));
}

export const client: ForgeClient = {
  variables: () => ({}),
  login: loginCommand,
  explain,
  claim,
  ciAsker,
  openRequests,
  request,
  comments,
  checkSignIn,
};
