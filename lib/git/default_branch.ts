import { expectedFailure, WtError } from "../system/errors.ts";
import { command } from "../system/text.ts";
import { HEADS, type Ref, REMOTES } from "./refs.ts";
import { primaryRemote } from "./remotes.ts";
import type { Repo } from "./repository.ts";
import type { Worktree } from "./worktrees.ts";

export const DEFAULT_BRANCH_KEY = "worktrunk.default-branch";
/** The remote's default branch at the time when the user chose another. */
const OVERRULED_KEY = "worktrunk.overruled-default-branch";
const REMOTE_TIMEOUT_MS = 10_000;
export const COMMON_NAMES = ["main", "master", "develop", "trunk"];

const answers = new WeakMap<Repo, Promise<string | undefined>>();
const compared = new WeakSet<Repo>();

/** The primary remote's default branch, as far as git has noted it. */
export async function remoteHeadBranch(repo: Repo): Promise<string | undefined> {
  const remote = primaryRemote(repo.config);
  const prefix = `${REMOTES}${remote}/`;
  const target = remote && (await repo.refs()).get(`${prefix}HEAD`)?.target;
  return target?.startsWith(prefix) ? target.slice(prefix.length) : undefined;
}

async function askRemote(repo: Repo, remote: string): Promise<{ branch?: string; timedOut?: boolean }> {
  repo.host.report({ kind: "progress", message: `Asking ${remote} for its default branch` });
  try {
    const result = await repo.git.attempt(["ls-remote", "--symref", "--", remote, "HEAD"], {
      timeoutMs: REMOTE_TIMEOUT_MS,
    });
    return { branch: result.code === 0 ? /^ref: refs\/heads\/(.+)\tHEAD$/m.exec(result.stdout)?.[1] : undefined };
  } catch (error) {
    expectedFailure(error);
    return { timedOut: true };
  }
}

async function guessLocally(repo: Repo): Promise<string | undefined> {
  const branches = (await repo.refs()).branchNames();
  if (branches.length === 1) return branches[0];
  if (repo.isBare || branches.length === 0) {
    const head = (await repo.git.ask(["symbolic-ref", "--quiet", "HEAD"]))?.slice(HEADS.length);
    if (head && (branches.length === 0 || branches.includes(head))) return head;
  }
  return [repo.config.get("init.defaultbranch"), ...COMMON_NAMES].find((name) => name && branches.includes(name));
}

interface Detection {
  offline?: boolean;
  /** Do not store the answer in git config. */
  readOnly?: boolean;
}

async function detect(repo: Repo, { offline, readOnly }: Detection): Promise<string | undefined> {
  const remote = primaryRemote(repo.config);
  const known = await remoteHeadBranch(repo);
  const asked = known || !remote ? { branch: known } : offline ? { timedOut: true } : await askRemote(repo, remote);
  const branch = asked.branch ?? await guessLocally(repo);
  // An empty repository's first branch may yet be renamed. One that is read-only still gets its answer.
  const settled = !readOnly && !asked.timedOut && (await repo.refs()).under("refs/").length > 0;
  if (branch && settled) await repo.config.set(repo.git, DEFAULT_BRANCH_KEY, branch).catch(expectedFailure);
  return branch;
}

/** The default branch's name, detected once and then stored in git config. */
export function findDefaultBranch(repo: Repo, options: Detection = {}): Promise<string | undefined> {
  const stored = repo.config.get(DEFAULT_BRANCH_KEY)?.trim();
  if (stored) return Promise.resolve(stored);
  const answer = answers.get(repo) ?? detect(repo, options);
  answers.set(repo, answer);
  return answer;
}

export async function chooseDefaultBranch(repo: Repo, branch: string): Promise<void> {
  const theirs = await remoteHeadBranch(repo);
  await repo.config.set(repo.git, DEFAULT_BRANCH_KEY, branch);
  if (theirs !== undefined && theirs !== branch) await repo.config.set(repo.git, OVERRULED_KEY, theirs);
  else if (repo.config.get(OVERRULED_KEY)) await repo.config.unset(repo.git, OVERRULED_KEY);
}

export async function forgetDefaultBranch(repo: Repo): Promise<void> {
  for (const key of [DEFAULT_BRANCH_KEY, OVERRULED_KEY]) await repo.config.unset(repo.git, key);
}

/** Following the remote unasked would land work somewhere new, so the user is told and decides. */
async function warnIfRemoteMoved(repo: Repo, branch: string): Promise<void> {
  if (compared.has(repo)) return;
  compared.add(repo);
  const theirs = await remoteHeadBranch(repo);
  if (theirs === undefined || theirs === branch || theirs === repo.config.get(OVERRULED_KEY)) return;
  repo.host.report({
    kind: "warning",
    message: `The default branch of ${primaryRemote(repo.config)} is ${theirs}, but wt uses ${branch}`,
    hint: `Follow it with ${command`wt config state default-branch set ${theirs}`}, or set ${branch} to keep that.`,
  });
}

/** For commands that act on the default branch. */
export async function requireDefaultBranch(repo: Repo): Promise<string> {
  const branch = await findDefaultBranch(repo);
  if (branch) return warnIfRemoteMoved(repo, branch).then(() => branch);
  throw new WtError(
    "Cannot tell which branch is the default",
    "Name it: `wt config state default-branch set <branch>`.",
  );
}

/** The default branch's tip: the local branch, else the primary remote's. */
export async function defaultBranchRef(repo: Repo): Promise<Ref | undefined> {
  const [branch, refs] = await Promise.all([findDefaultBranch(repo), repo.refs()]);
  return refs.branch(branch) ?? refs.get(`${REMOTES}${primaryRemote(repo.config)}/${branch}`);
}

export function staleDefaultBranch(branch: string): WtError {
  return new WtError(
    `The default branch is recorded as ${branch}, which does not exist`,
    "Detect it again: `wt config state default-branch clear`.",
  );
}

/** The main checkout or, in a bare repository, the default branch's worktree. */
export async function primaryWorktree(repo: Repo): Promise<Worktree | undefined> {
  return repo.isBare ? repo.worktreeOf(await findDefaultBranch(repo)) : repo.worktrees[0];
}
