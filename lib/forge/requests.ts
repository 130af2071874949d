// What the picker asks of the forge.
import type { Session } from "../config/session.ts";
import { expectedFailure } from "../system/errors.ts";
import type { PullRequest } from "./ci_states.ts";
import type { Comment } from "./client.ts";
import { connect } from "./connect.ts";
import { requireForge } from "./locate.ts";

export type { PullRequest };

/** The open pull or merge requests, newest first. */
export async function listOpenRequests(session: Session, signal?: AbortSignal): Promise<PullRequest[]> {
  const { client, connection } = await connect(session, await requireForge(session), signal);
  return await client.openRequests(connection);
}

/** A request's checks, which the list leaves out, or else why they are unknown. */
export async function readChecks(session: Session, { number, branch, status }: PullRequest): Promise<string> {
  if (status) return status;
  try {
    const { client, connection } = await connect(session, await requireForge(session));
    const { request, failure } = await client.ciAsker(connection)({ number, branch, own: false });
    return failure ? `checks unknown: ${failure}` : request?.status ?? "closed";
  } catch (error) {
    return `checks unknown: ${expectedFailure(error).message}`;
  }
}

export async function readComments(session: Session, number: number): Promise<Comment[]> {
  const { client, connection } = await connect(session, await requireForge(session));
  return await client.comments(connection, number);
}
