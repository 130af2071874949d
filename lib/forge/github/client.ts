// GitHub, through `gh`.
import { isRecord } from "../../system/text.ts";
import { garbledAnswer } from "../call.ts";
import { fieldOf, type PullRequest, textOf } from "../ci_states.ts";
import type { Comment, Connection, ForgeClient, RequestSource } from "../client.ts";
import { findCi } from "./ci.ts";
import { explain, login } from "./errors.ts";
import { repoFlag, REQUEST_FIELDS, toRequest } from "./requests.ts";

const SOURCE_FIELDS = "url,headRefName,baseRefName,isCrossRepository,headRepository,headRepositoryOwner";
const MOST_REQUESTS = 500;

async function openRequests({ forge, list }: Connection): Promise<PullRequest[]> {
  const items = await list(["pr", "list", ...repoFlag(forge), `--limit=${MOST_REQUESTS}`, "--json", REQUEST_FIELDS]);
  return items.map((item) => toRequest(forge, item));
}

async function request({ forge, json }: Connection, number: number): Promise<RequestSource> {
  const answer = await json(["pr", "view", `${number}`, ...repoFlag(forge), "--json", SOURCE_FIELDS]);
  if (!isRecord(answer) || typeof answer.isCrossRepository !== "boolean") throw garbledAnswer(forge);
  const [owner, name] = [fieldOf(answer.headRepositoryOwner, "login"), fieldOf(answer.headRepository, "name")];
  return {
    url: answer.url,
    head: answer.headRefName,
    base: answer.baseRefName,
    fromFork: answer.isCrossRepository,
    forkPath: owner && name ? `${owner}/${name}` : undefined,
  };
}

async function comments({ forge, json }: Connection, number: number): Promise<Comment[]> {
  const all = fieldOf(await json(["pr", "view", `${number}`, ...repoFlag(forge), "--json", "comments"]), "comments");
  if (!Array.isArray(all)) throw garbledAnswer(forge);
  return all.map((comment) => ({
    author: textOf(fieldOf(fieldOf(comment, "author"), "login")),
    body: textOf(fieldOf(comment, "body")),
  }));
}

/** `gh auth status` takes a network that is down for a bad token, and knows nothing of the repository. */
async function checkSignIn({ forge, list }: Connection): Promise<void> {
  await list(["pr", "list", ...repoFlag(forge), "--limit=1", "--json", "number"]);
}

export const client: ForgeClient = {
  variables: ({ host, name }) => ({
    GH_PROMPT_DISABLED: "1",
    GH_NO_UPDATE_NOTIFIER: "1",
    GH_FORCE_TTY: undefined,
    GH_DEBUG: undefined,
    // The flag of `gh api` takes no port.
    ...name && { GH_HOST: host },
  }),
  repositoryVariable: "GH_REPO",
  login,
  explain,
  ciAsker: (connection) => (question) => findCi(connection, question),
  openRequests,
  request,
  comments,
  checkSignIn,
};
