// GitHub, through `gh`.
import type { Session } from "../../config/session.ts";
import { runBounded } from "../../system/process.ts";
import { findProgram } from "../../system/programs.ts";
import { isRecord } from "../../system/text.ts";
import { garbledAnswer, lookupTimeout } from "../call.ts";
import { fieldOf, type PullRequest, textOf } from "../ci_states.ts";
import type { Comment, Connection, ForgeClient, RequestSource } from "../client.ts";
import type { Forge } from "../identify.ts";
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

/** An Enterprise server may have any name. */
async function claim({ repo: { env, path: cwd } }: Session, forge: Forge): Promise<Forge | undefined> {
  if (forge.provider !== "unknown" || !findProgram("gh", env)) return undefined;
  const options = { cwd, env: { ...env, GH_NO_UPDATE_NOTIFIER: "1" }, timeoutMs: lookupTimeout(env) };
  const known = env.GH_HOST === forge.host ||
    (await runBounded("gh", ["config", "get", "user", `--host=${forge.host}`], options))?.stdout.trim();
  return known ? { ...forge, provider: "github" } : undefined;
}

export const client: ForgeClient = {
  variables: ({ host }) => ({
    GH_PROMPT_DISABLED: "1",
    GH_NO_UPDATE_NOTIFIER: "1",
    GH_FORCE_TTY: undefined,
    GH_DEBUG: undefined,
    GH_REPO: undefined,
    // The --hostname of `gh api` takes no port.
    ...host.includes(":") && { GH_HOST: host },
  }),
  repositoryVariable: "GH_REPO",
  login,
  explain,
  claim,
  ciAsker: (connection) => (question) => findCi(connection, question),
  openRequests,
  request,
  comments,
  checkSignIn,
};
