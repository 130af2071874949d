// What the picker asks of the forge. Each throws a `WtError` if the forge cannot be asked.
import type { Session } from "../config/session.ts";
import { connect } from "./call.ts";
import type { PullRequest } from "./ci_states.ts";
import type { Comment } from "./client.ts";
import { requireForge } from "./locate.ts";

export type { PullRequest };

/** The open pull or merge requests, newest first. */
export async function listOpenRequests(session: Session, signal?: AbortSignal): Promise<PullRequest[]> {
  const { client, connection } = await connect(session, await requireForge(session), signal);
  return await client.openRequests(connection);
}

export async function readComments(session: Session, number: number): Promise<Comment[]> {
  const { client, connection } = await connect(session, await requireForge(session));
  return await client.comments(connection, number);
}
