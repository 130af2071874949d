// What a request's local branch is called.
import type { Session } from "../../config/session.ts";
import type { PullRequest } from "../../forge/pull_request.ts";
import { headRefOf, labelOf } from "../../forge/pull_request_name.ts";
import { findDefaultBranch } from "../../git/default_branch.ts";
import { HEADS } from "../../git/refs.ts";
import { remoteNames } from "../../git/remotes.ts";
import type { Repo } from "../../git/repository.ts";
import { contains } from "../../system/path.ts";

export function tracksRequest({ config }: Repo, branch: string, request: PullRequest): boolean {
  const own = [
    headRefOf(request),
    ...request.fork && request.fork.url !== request.remote ? [] : [HEADS + request.head],
  ];
  const tracked = config.get(`branch.${branch}.merge`);
  return config.get(`branch.${branch}.remote`) === request.remote && own.some((ref) => ref && ref === tracked);
}

/** A stranger chose the name, so it must not pass for the project's own branch or for a remote's. */
async function wouldMislead(repo: Repo, { head, base }: PullRequest): Promise<boolean> {
  return head === base || head === await findDefaultBranch(repo, { offline: true }) ||
    remoteNames(repo.config).some((remote) => contains(remote, head));
}

/** A fork's branch has its owner in front, or else Worktrunk's plain name. One that exists under either is reused. */
export async function localName({ repo, config, host }: Session, request: PullRequest): Promise<string> {
  const { head, fork, provider } = request;
  if (!fork) return head;
  const [prefixed, plainFirst] = [`${fork.owner}/${head}`, config.follows("fork-branch")];
  const taken = (await repo.refs()).branchNames();
  const made = (plainFirst ? [head, prefixed] : [prefixed, head])
    .find((name) => taken.includes(name) && tracksRequest(repo, name, request));
  if (made !== undefined || !plainFirst) return made ?? prefixed;
  const clashes = taken.some((other) => contains(other, head) || contains(head, other));
  // For a merge request, Worktrunk has the user rename the branch that is in the way.
  if (!await wouldMislead(repo, request) && (!clashes || provider === "gitlab")) return head;
  host.report({ kind: "info", message: `The name ${head} is in use, so ${labelOf(request)} is called ${prefixed}` });
  return prefixed;
}
