// GitLab, through `glab`.
import type { Session } from "../../config/session.ts";
import { runBounded, withoutVariables } from "../../system/process.ts";
import { findProgram } from "../../system/programs.ts";
import { lookupTimeout } from "../call.ts";
import type { Connection, ForgeClient } from "../client.ts";
import type { Forge } from "../identify.ts";
import { apiOf, PROJECT } from "./api.ts";
import { ciAsker } from "./ci.ts";
import { explain, login } from "./errors.ts";
import { comments, openRequests, request } from "./requests.ts";

/** `glab auth status` fails alike for every cause, and knows nothing of the project. */
async function checkSignIn(connection: Connection): Promise<void> {
  await apiOf(connection).item(PROJECT);
}

/** A GitLab of one's own may have any name. glab notes the user for each host that it has signed in to. */
async function claim({ repo }: Session, forge: Forge): Promise<Forge | undefined> {
  if (forge.provider !== "unknown" || !findProgram("glab", repo.env)) return undefined;
  const known: Forge = { ...forge, provider: "gitlab" };
  if (repo.env.GITLAB_HOST?.replace(/^https?:\/\/|\/$/g, "") === forge.host) return known;
  // glab lets a variable of a setting's name stand for that setting on every host.
  const env = { ...withoutVariables(repo.env, ["USER", "GLAB_USER"]), GLAB_CHECK_UPDATE: "false" };
  const options = { cwd: repo.path, env, timeoutMs: lookupTimeout(env) };
  const result = await runBounded("glab", ["config", "get", "user", `--host=${forge.host}`], options);
  return result?.code === 0 && result.stdout.trim() ? known : undefined;
}

export const client: ForgeClient = {
  // Debugging output would hide the cause of a failure.
  variables: () => ({
    GLAB_CHECK_UPDATE: "false",
    DEBUG: undefined,
    GLAB_DEBUG: undefined,
    GLAB_DEBUG_HTTP: undefined,
  }),
  repositoryVariable: "GITLAB_REPO",
  login,
  explain,
  claim,
  ciAsker,
  openRequests,
  request,
  comments,
  checkSignIn,
};
