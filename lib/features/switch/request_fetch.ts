import type { Session } from "../../config/session.ts";
import { lookUpRequest, type PullRequest } from "../../forge/pull_request.ts";
import { headRefOf, labelOf, parseRequestName } from "../../forge/pull_request_name.ts";
import { commitOf, HEADS, moveRefs, REMOTES } from "../../git/refs.ts";
import type { Repo } from "../../git/repository.ts";
import { WtError } from "../../system/errors.ts";
import { command, maskCredentials } from "../../system/text.ts";

export interface FetchedRequest extends PullRequest {
  /** The ref on the remote that its commits came from. */
  ref: string;
  sha: string;
}

const FETCH_TIMEOUT_MS = 120_000;
/** The empty refmap keeps a mirror's own refspec from moving local branches along the way. */
const ONLY_THIS_REF = ["--refmap=", "--no-tags", "--no-prune", "--no-recurse-submodules", "--no-write-fetch-head"];

/** The commit that was fetched, or `undefined` if the remote has no such ref. */
async function fetchRef(repo: Repo, remote: string, ref: string, into: string): Promise<string | undefined> {
  const timeoutMs = Number(repo.env.WORKTRUNK_FORGE_TIMEOUT_MS) || FETCH_TIMEOUT_MS;
  const args = ["fetch", "--quiet", ...ONLY_THIS_REF, "--", remote, `+${ref}:${into}`];
  const { code, stderr } = await repo.git.attempt(args, { timeoutMs });
  if (code === 0) return await commitOf(repo.git, into);
  if (/couldn't find remote ref/i.test(stderr)) return undefined;
  throw new WtError(
    `Cannot fetch ${ref} from ${remote}: ${maskCredentials(stderr.trim())}`,
    `Check that ${command`git fetch ${remote}`} works without asking for a password.`,
  );
}

async function fetchHead(repo: Repo, request: PullRequest): Promise<{ ref: string; sha: string }> {
  const { remote, head, fork } = request;
  const onBranch = !fork && await fetchRef(repo, remote, HEADS + head, `${REMOTES}${remote}/${head}`);
  if (onBranch) return { ref: HEADS + head, sha: onBranch };
  // FETCH_HEAD would not do: any other fetch overwrites it.
  const scratch = `refs/wt-fetch/${crypto.randomUUID()}`;
  const ref = remote === fork?.url ? HEADS + head : headRefOf(request);
  if (!ref) {
    throw new WtError(
      `The branch of ${labelOf(request)} is not on ${remote}, and the forge keeps no ref for it`,
      `See ${request.url} for where it is, and fetch it from there.`,
    );
  }
  const sha = await fetchRef(repo, remote, ref, scratch);
  if (!sha) throw new WtError(`${remote} has no ${ref}`, `Check that ${remote} is the repository of ${request.url}.`);
  await moveRefs(repo.git, [{ ref: scratch, from: sha }], "wt: fetched");
  return { ref, sha };
}

export function misuseCode({ config }: Session): number {
  return config.follows("exit-codes") ? 1 : 2;
}

/** Looks up `pr:N`, `mr:N` or a URL and fetches its commits. No local branch changes. */
export async function fetchRequest(session: Session, written: string): Promise<FetchedRequest> {
  const { repo, host } = session;
  const name = parseRequestName(written, misuseCode(session));
  host.report({ kind: "progress", message: `Fetching ${labelOf(name)}` });
  const request = await lookUpRequest(session, name);
  const fetched = await fetchHead(repo, request);
  await repo.refresh();
  return { ...request, ...fetched };
}
