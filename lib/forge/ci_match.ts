// What to ask the forge about a branch, and what its answer means for the branch.
import { DEFAULT_BRANCH_KEY } from "../git/default_branch.ts";
import { HEADS, type Refs, REMOTES } from "../git/refs.ts";
import { primaryRemote, remoteNames } from "../git/remotes.ts";
import type { Repo } from "../git/repository.ts";
import type { ForgeEntry, Publication } from "./ci_cache.ts";
import type { CiStatus, PullRequest } from "./ci_states.ts";
import type { CiQuestion } from "./client.ts";

/** A local branch or, with `remote`, a remote branch that has the remote's name in front. */
export interface CiSubject {
  branch: string;
  remote?: string;
  head?: string;
  /** Its worktree. */
  path?: string;
}

/** `undefined` for a branch that has not been pushed. */
export function publicationOf({ config }: Repo, refs: Refs, { branch, remote }: CiSubject): Publication | undefined {
  if (remote !== undefined) {
    return { remote, name: branch.slice(remote.length + 1), sha: refs.get(REMOTES + branch)?.sha };
  }
  const settings = config.section(`branch.${branch}`);
  const merge = settings.get("merge") ?? "";
  const number = Number(/^refs\/(?:pull|merge-requests)\/(\d+)\/head$/.exec(merge)?.[1]) || undefined;
  const tracked = settings.get("remote") === "." ? undefined : settings.get("remote");
  const chosen = settings.get("pushremote") ?? config.get("remote.pushdefault");
  const primary = primaryRemote(config);
  // A branch that started at upstream's main is pushed to origin without tracking it.
  const pushedTo = chosen ?? [tracked, primary].find((name) => name && refs.get(`${REMOTES}${name}/${branch}`)) ??
    tracked ?? primary;
  if (pushedTo === undefined) return undefined;
  const upstream = tracked === pushedTo && merge.startsWith(HEADS) ? merge.slice(HEADS.length) : branch;
  // A branch that tracks the default branch, or another branch's upstream, only started there.
  const keepsName = refs.get(`${REMOTES}${pushedTo}/${branch}`) || refs.branch(upstream) ||
    upstream === config.get(DEFAULT_BRANCH_KEY);
  const name = keepsName && remoteNames(config).includes(pushedTo) ? branch : upstream;
  const sha = refs.get(`${REMOTES}${pushedTo}/${name}`)?.sha;
  // In a bare or single-branch clone, git keeps no note of what was pushed.
  const unrecorded = !config.all(`remote.${pushedTo}.fetch`).some((refspec) => refspec.includes("*"));
  return sha || number || unrecorded
    ? { remote: pushedTo.replace(/(?<=:\/\/)[^/]*@/, ""), name, number, sha }
    : undefined;
}

/** A fork's request never belongs to a branch that only shares its name. */
export function isRequestFor(question: CiQuestion, request: PullRequest): boolean {
  const { number, branch, own, source, sha } = question;
  if (number !== undefined) return request.number === number;
  if (request.branch !== branch || request.fork === own) return false;
  if (own) return true;
  return request.headOwner ? request.headOwner.toLowerCase() === source?.owner.toLowerCase() : request.headSha === sha;
}

export function ciFromForge(
  { publication: { sha }, own, finding, unavailable, repo }: ForgeEntry,
  head: string | undefined,
): CiStatus | null | undefined {
  if (!finding) return unavailable ? null : { status: "error", source: "branch", stale: false };
  if (finding.request) {
    const { status = "error", url, headSha, number, label, review, mergeable } = finding.request;
    return { status, source: "pr", stale: headSha !== head, url, request: { number, label, review, mergeable, repo } };
  }
  const { run } = finding;
  if (run && (sha || run.headSha === head)) {
    return { status: run.status, source: "branch", stale: run.headSha !== head, url: run.url || undefined };
  }
  return sha && own ? { status: "no-ci", source: "branch", stale: sha !== head } : undefined;
}
