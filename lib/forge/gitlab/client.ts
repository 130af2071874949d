// GitLab, through `glab`.
import type { Connection, ForgeClient } from "../client.ts";
import { apiOf, PROJECT } from "./api.ts";
import { ciAsker } from "./ci.ts";
import { explain, login } from "./errors.ts";
import { comments, openRequests, request } from "./requests.ts";

/** `glab auth status` fails alike for every cause, and knows nothing of the project. */
async function checkSignIn(connection: Connection): Promise<void> {
  await apiOf(connection).item(PROJECT);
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
  ciAsker,
  openRequests,
  request,
  comments,
  checkSignIn,
};
