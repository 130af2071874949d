import type { Session } from "../../../config/session.ts";
import { callForge, requireForge } from "../../../forge/call.ts";
import { fieldOf, textOf } from "../../../forge/ci_states.ts";

export interface Comment {
  author: string;
  body: string;
}

/** A request's thread, oldest first, without the notes that GitLab writes itself. */
export async function readComments(session: Session, number: number): Promise<Comment[]> {
  const forge = await requireForge(session);
  const project = `${forge.owner}/${forge.name}`;
  const notes = `projects/${encodeURIComponent(project)}/merge_requests/${number}/notes?sort=asc&per_page=100`;
  const args = forge.provider === "github"
    ? ["pr", "view", `${number}`, "--repo", `${forge.host}/${project}`, "--json", "comments"]
    : ["api", notes, "--hostname", forge.host];
  const answer = await callForge(session, forge, args, session.host.signal);
  const comments = fieldOf(answer, "comments") ?? answer;
  return (Array.isArray(comments) ? comments : []).filter((comment) => !fieldOf(comment, "system")).map((comment) => {
    const author = fieldOf(comment, "author");
    return {
      author: textOf(fieldOf(author, "login") ?? fieldOf(author, "username")),
      body: textOf(fieldOf(comment, "body")),
    };
  });
}
