import type { Session } from "../config/session.ts";
import { expectedFailure } from "../system/errors.ts";
import { requireForge, ToolUnavailable } from "./call.ts";
import { isFresh, readCiCache, updateCiCache } from "./ci_cache.ts";
import { askGitHub } from "./ci_github.ts";
import { askGitLab } from "./ci_gitlab.ts";
import type { ForgeAnswer, PullRequest } from "./ci_states.ts";

export type { PullRequest };

/** The forge's answer for the whole repository. A failure is noted for the statusline, and is asked again here. */
export async function askForge(session: Session, signal?: AbortSignal): Promise<ForgeAnswer> {
  const { repo } = session;
  const forge = await requireForge(session);
  const { url } = forge;
  const cached = readCiCache(repo).forge;
  if (cached?.answer && cached.url === url && isFresh(cached)) return cached.answer;
  try {
    const answer = await (forge.provider === "github" ? askGitHub : askGitLab)(session, forge, signal);
    updateCiCache(repo, () => ({ forge: { at: Date.now(), url, answer } }));
    return answer;
  } catch (error) {
    const unavailable = expectedFailure(error) instanceof ToolUnavailable;
    if (!signal?.aborted) updateCiCache(repo, () => ({ forge: { at: Date.now(), url, unavailable } }));
    throw error;
  }
}

/** The open pull or merge requests, newest first. Throws a `WtError` if the forge cannot be asked. */
export async function listOpenRequests(session: Session, signal?: AbortSignal): Promise<PullRequest[]> {
  return (await askForge(session, signal)).requests;
}
