// GitLab, through `glab`.
import { WtError } from "../../system/errors.ts";
import { command, isRecord } from "../../system/text.ts";
import { failureOf, garbledAnswer, signedOut } from "../call.ts";
import { fieldOf, textOf } from "../ci_states.ts";
import type { Comment, Connection, ForgeClient, KnownForge, RequestSource } from "../client.ts";
import { ciAsker, openRequests } from "./ci.ts";

function login({ host }: KnownForge): string {
  return command`glab auth login --hostname ${host}`;
}

async function request({ forge, json }: Connection, number: number): Promise<RequestSource> {
  const answer = await json([
    "mr",
    "view",
    `${number}`,
    ...forge.name ? ["--repo", forge.url] : [],
    "--output",
    "json",
  ]);
  if (!isRecord(answer) || typeof answer.target_project_id !== "number") throw garbledAnswer(forge);
  const source = answer.source_project_id;
  const fromFork = source !== answer.target_project_id;
  const fork = fromFork && typeof source === "number" &&
    await json(["api", `projects/${source}`, "--hostname", forge.host]).catch((error) => {
      if (!(error instanceof WtError && /\b404\b/.test(error.message))) throw error;
    });
  const forkPath = fieldOf(fork, "path_with_namespace");
  return { url: answer.web_url, head: answer.source_branch, base: answer.target_branch, fromFork, forkPath };
}

async function comments({ forge, list }: Connection, number: number): Promise<Comment[]> {
  const project = encodeURIComponent(`${forge.owner}/${forge.name}`);
  const path = `projects/${project}/merge_requests/${number}/notes?sort=asc&per_page=100`;
  return (await list(["api", path, "--hostname", forge.host])).filter(({ system }) => !system)
    .map(({ author, body }) => ({ author: textOf(fieldOf(author, "username")), body: textOf(body) }));
}

async function checkSignIn({ forge, attempt }: Connection): Promise<void> {
  if ((await attempt(["auth", "status", "--hostname", forge.host])).code !== 0) throw signedOut(forge, login(forge));
}

export const client: ForgeClient = {
  variables: () => ({ GLAB_CHECK_UPDATE: "false" }),
  repositoryVariable: "GITLAB_REPO",
  login,
  explain: (result, forge) =>
    /auth login|\b401\b/.test(result.stderr) ? signedOut(forge, login(forge)) : failureOf(forge, result),
  ciAsker,
  openRequests,
  request,
  comments,
  checkSignIn,
};
