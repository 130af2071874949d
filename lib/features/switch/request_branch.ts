import type { Session } from "../../config/session.ts";
import { labelOf } from "../../forge/pull_request_name.ts";
import { holdersOf } from "../../git/branch_clash.ts";
import { setUpstream } from "../../git/branch_state.ts";
import { HEADS, isAncestor, mergeBase, REMOTES } from "../../git/refs.ts";
import { remoteAddress, remoteNames } from "../../git/remotes.ts";
import type { Repo } from "../../git/repository.ts";
import { thoroughStatus } from "../../git/status.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { journaled } from "../../safety/operation.ts";
import { advanceBranch } from "../../safety/steps/checkout.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { command, plural } from "../../system/text.ts";
import { assertBranchNameIsFree, type Destination, existingBranch, type Route } from "../../worktrees/destination.ts";
import { expandShortcut, trimSlash } from "../../worktrees/names.ts";
import { type FetchedRequest, fetchRequest, misuseCode } from "./request_fetch.ts";
import { localName, tracksRequest } from "./request_name.ts";
import { pushUnderName } from "./request_push.ts";

interface NamedRequest extends FetchedRequest {
  /** The name of its local branch. */
  branch: string;
}

/** Whether a local branch holds the request's work: it tracks it, or they share commits that the base lacks. */
async function belongsTo(repo: Repo, request: NamedRequest, tip: string): Promise<boolean> {
  const { branch, sha, base, fork, head } = request;
  if (tracksRequest(repo, branch, request)) return true;
  // Anyone can push a local branch's commits to a fork under the same name.
  if (fork && branch === head) return false;
  if (tip === sha) return true;
  const shared = await mergeBase(repo.git, tip, sha);
  if (!shared) return false;
  const refs = await repo.refs();
  const bases = [HEADS, ...remoteNames(repo.config).map((name) => `${REMOTES}${name}/`)]
    .flatMap((prefix) => refs.get(prefix + base) ?? []);
  if (bases.length === 0) return shared === sha;
  return !(await Promise.all(bases.map((ref) => isAncestor(repo.git, shared, ref.sha)))).includes(true);
}

/** The fork of a user called `origin` must not put a local `origin/main` in front of the remote branch. */
function assertHidesNoRemote({ config }: Repo, request: NamedRequest): void {
  const { branch, fork, remote } = request;
  const hidden = remoteNames(config).find((name) => fork && branch.startsWith(`${name}/`));
  if (hidden === undefined) return;
  const owner = remoteAddress(config, hidden)?.owner;
  if (owner === undefined ? hidden !== remote : owner.toLowerCase() === fork?.owner.toLowerCase()) return;
  throw new WtError(
    `A local branch ${branch} would be mistaken for a branch of the remote ${hidden}`,
    `Choose a name with \`wt switch --create <name> --base ${labelOf(request)}\`.`,
  );
}

function originOf({ config }: Session, { provider, number, remote, ref, fork }: FetchedRequest): string {
  if (fork && config.follows("fork-branch")) return provider === "gitlab" ? `MR !${number}` : `PR #${number}`;
  return `${remote}/${ref.replace(/^refs\/(heads\/)?/, "")}`;
}

async function destinationOf(session: Session, request: NamedRequest): Promise<Destination> {
  const { repo } = session;
  const { branch, remote, ref, sha } = request;
  const local = (await repo.refs()).branch(branch);
  if (!local) {
    await assertBranchNameIsFree(repo, branch);
    assertHidesNoRemote(repo, request);
    return { create: { branch, startAt: sha, fromRemote: originOf(session, request), upstream: { remote, ref } } };
  }
  const nameSuffices = !request.fork && session.config.follows("fork-branch");
  if (nameSuffices || await belongsTo(repo, request, local.sha)) return await existingBranch(session, branch);
  throw new WtError(
    `The local branch ${branch} is unrelated to ${labelOf(request)}, which needs that name`,
    `Rename it with ${command`git branch -m ${branch} ${`${branch}-local`}`}, or choose a name with ` +
      `\`wt switch --create <name> --base ${labelOf(request)}\`.`,
  );
}

async function assertFreeToAdvance(repo: Repo, worktree: Worktree): Promise<void> {
  if (repo.pausedIn(worktree)) throw new WtError("a git operation is paused in its worktree");
  const { changes } = await thoroughStatus(repo.git.at(worktree.path));
  if (changes.some(({ kind }) => kind !== "untracked")) throw new WtError("its worktree has uncommitted changes");
}

/** Fast-forwards the local branch if nothing is at stake, and otherwise says how it differs. */
async function catchUp(session: Session, request: NamedRequest): Promise<void> {
  const { repo, host } = session;
  const { branch, sha, remote, ref } = request;
  const tip = (await repo.refs()).branch(branch)?.sha;
  if (!tip || tip === sha) return;
  const label = labelOf(request);
  const counts = await repo.git.text(["rev-list", "--left-right", "--count", `${tip}...${sha}`, "--"]);
  const [ahead = 0, behind = 0] = counts.split("\t").map(Number);
  if (ahead > 0) {
    const message = `${branch} is ${plural(ahead, "commit")} ahead of ${label}`;
    if (behind === 0) return host.report({ kind: "info", message });
    const hint = `It stays as it is. Combine them with ${command`git pull --rebase ${remote} ${ref}`}.`;
    return host.report({ kind: "warning", message: `${message} and ${behind} behind`, hint });
  }
  try {
    const worktrees = holdersOf(repo, branch);
    for (const worktree of worktrees) await assertFreeToAdvance(repo, worktree);
    const move = { ref: HEADS + branch, from: tip, to: sha };
    const summary = `fast-forward ${branch} to ${label}`;
    await journaled(session, summary, (journal) => advanceBranch(journal, move, worktrees, `wt: ${summary}`));
    host.report({ kind: "success", message: `Fast-forwarded ${branch} by ${plural(behind, "commit")}` });
  } catch (error) {
    host.report({
      kind: "warning",
      message: `${branch} stays ${plural(behind, "commit")} behind ${label}: ${expectedFailure(error).message}`,
      hint: `Catch up with ${command`git pull --ff-only ${remote} ${ref}`}.`,
    });
  }
  await repo.refresh();
}

/** Sets where the branch pulls from and pushes to, leaving alone what is set already. */
async function connect({ repo, config, host }: Session, request: NamedRequest): Promise<void> {
  const { branch, remote, ref, head, fork } = request;
  if (!repo.config.get(`branch.${branch}.merge`)) await setUpstream(repo, branch, remote, ref);
  if (fork?.url) {
    const key = `branch.${branch}.pushremote`;
    const wanted = branch === head || !config.follows("fork-branch");
    const pushesThere = (repo.config.get(key) ?? (wanted && fork.url)) === fork.url;
    if (pushesThere && branch !== head) await pushUnderName(repo, branch, fork.url, head);
    if (pushesThere && !repo.config.get(key)) await repo.config.set(repo.git, key, fork.url);
    const push = pushesThere
      ? "`git push` in its worktree"
      : command`git push ${fork.url} ${`${branch}:${HEADS}${head}`}`;
    host.report({ kind: "info", message: `${labelOf(request)} comes from a fork`, hint: `Update it with ${push}.` });
  } else if (ref !== HEADS + head) {
    host.report({ kind: "info", message: `The branch behind ${labelOf(request)} is gone, so ${ref} stands in` });
  }
}

async function settle(session: Session, request: NamedRequest): Promise<void> {
  const { repo, host } = session;
  await repo.refresh();
  const tip = (await repo.refs()).branch(request.branch)?.sha;
  if (tip && !await belongsTo(repo, request, tip)) {
    const message = `The local branch ${request.branch} has none of the commits of ${labelOf(request)}`;
    const hint = `It stays as it is. Take them in with ${command`git pull --rebase ${request.remote} ${request.ref}`}.`;
    return host.report({ kind: "warning", message, hint });
  }
  await catchUp(session, request);
  await connect(session, request);
}

function variablesOf({ number, url }: FetchedRequest): Route["variables"] {
  return { pr_number: number, pr_url: url };
}

/** The way to a request's own branch. */
export async function routeToRequest(session: Session, written: string, create: boolean | undefined): Promise<Route> {
  if (create) {
    throw new WtError(
      "A pull request has a branch already, so --create does not apply",
      `Leave it out, or give the new branch a name and add ${command`--base ${written}`}.`,
      misuseCode(session),
    );
  }
  const fetched = await fetchRequest(session, written);
  const request = { ...fetched, branch: await localName(session, fetched) };
  return {
    variables: variablesOf(request),
    find: () => destinationOf(session, request),
    settle: () => settle(session, request),
  };
}

/** Worktrunk prefers the local branch of a request, and names a fork's work by its commit. */
async function startOf(session: Session, request: FetchedRequest): Promise<{ startAt: string; base: string }> {
  const { sha, head, ref } = request;
  if (!session.config.follows("fork-branch")) return { startAt: sha, base: await localName(session, request) };
  if (ref !== HEADS + head) return { startAt: sha, base: sha };
  const local = (await session.repo.refs()).branch(head);
  return local ? { startAt: local.sha, base: head } : { startAt: sha, base: originOf(session, request) };
}

/** The way to a new branch that starts at a request's last commit, and tracks its branch unless that is a fork's. */
export async function routeFromRequest(session: Session, name: string, base: string): Promise<Route> {
  const branch = trimSlash(await expandShortcut(session, name));
  await assertBranchNameIsFree(session.repo, branch);
  const request = await fetchRequest(session, base);
  const { remote, ref, head } = request;
  const upstream = ref === HEADS + head ? { remote, ref } : undefined;
  return {
    variables: variablesOf(request),
    async find(): Promise<Destination> {
      await assertBranchNameIsFree(session.repo, branch);
      return { create: { branch, ...await startOf(session, request), upstream } };
    },
  };
}
