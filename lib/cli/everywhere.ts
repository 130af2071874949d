import { withOtherRepositories } from "../config/everywhere.ts";
import type { Session } from "../config/session.ts";
import { NotARepository } from "../git/discover.ts";
import { WtError } from "../system/errors.ts";
import type { Context } from "./context.ts";

/** For `--global`: `here`, if the user is in a repository, and then all others that wt has been used in. */
export async function sessionsEverywhere(context: Context, here: () => Promise<Session>): Promise<Session[]> {
  const open = await here().then((session) => [session], (error) => {
    if (error instanceof NotARepository) return [];
    throw error;
  });
  return withOtherRepositories(open, await context.inputs(), context);
}

export function noRepositories(): WtError {
  return new WtError("wt has not been used in any repository yet", "Run `wt list` in each one that it should know.");
}
