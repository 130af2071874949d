import type { Session } from "../config/session.ts";
import { findClash, holdersOf } from "../git/branch_clash.ts";
import { findDefaultBranch } from "../git/default_branch.ts";
import { gitDirOf } from "../git/discover.ts";
import { HEADS, isValidBranchName, type Ref, REMOTES, shortName } from "../git/refs.ts";
import { primaryRemote, remoteNames, splitRemoteRef } from "../git/remotes.ts";
import type { Repo } from "../git/repository.ts";
import type { StackLink } from "../git/stack_links.ts";
import { nameOf, type Worktree } from "../git/worktrees.ts";
import { UsageError, WtError } from "../system/errors.ts";
import { exists, isVacant, lstat } from "../system/files.ts";
import { holdingTest } from "../system/spelling.ts";
import { command } from "../system/text.ts";
import { assertPresent, expandShortcut, findNamed, resolveRevision, trimSlash, unknownName } from "./names.ts";

/** A worktree that has to be made, and the branch too if `startAt` is set. */
export interface Creation {
  branch: string;
  startAt?: string;
  /** What a new branch starts from, as the user named it. */
  base?: string;
  /** That base is a local branch other than the default one. */
  link?: StackLink;
  /** The remote branch that it comes from. */
  fromRemote?: string;
  upstream?: { remote: string; ref: string };
  /** The repository has no commit yet, so neither has the branch. */
  unborn?: true;
  /** A remote branch of the same name, from which it does not start. */
  namesake?: string;
}

export type Destination = { existing: Worktree } | { create: Creation };

/** How a switch gets from what the user wrote to a destination. */
export interface Route {
  /** Changes nothing, so it may be asked before the approval gate and again after a hook. */
  find(): Promise<Destination>;
  /** Brings the branch up to date, once its worktree is there. */
  settle?(): Promise<void>;
  variables?: { pr_number: number; pr_url: string };
}

/** `leaving` is a branch that is about to give up its name. */
export async function assertBranchNameIsFree(repo: Repo, branch: string, leaving?: string): Promise<void> {
  if (!isValidBranchName(branch)) {
    throw new UsageError(
      `${JSON.stringify(branch)} is not a valid branch name`,
      "Leave out spaces, `..`, a leading dash and the characters ~ ^ : ? * [ \\.",
    );
  }
  if ((await repo.refs()).branchNames().includes(branch) || repo.worktreeOf(branch)) {
    throw new WtError(
      `The branch ${branch} already exists`,
      `Go to it with ${command`wt switch ${branch}`}, or choose another name.`,
    );
  }
  const clash = await findClash(repo, branch, leaving);
  if (!clash) return;
  const reason = clash.inSpelling
    ? "this file system does not tell their spellings apart"
    : "git stores one as a folder of the other";
  const otherwise = clash.branch === "HEAD"
    ? ""
    : `, or rename that one with ${command`wt rename ${clash.branch} <new>`}`;
  throw new WtError(
    `Cannot have a branch ${branch} beside ${clash.branch}: ${reason}`,
    `Choose another name${otherwise}.`,
  );
}

function tracking(repo: Repo, ref: Ref | undefined, branch: string): Creation["upstream"] {
  const parts = ref && splitRemoteRef(repo.config, ref.name);
  // Tracking a branch of another name would let a plain `git push` land there.
  return parts?.branch === branch ? { remote: parts.remote, ref: HEADS + branch } : undefined;
}

export async function findRemoteBranch(repo: Repo, name: string): Promise<Ref | undefined> {
  const refs = await repo.refs();
  const on = (remote: string | undefined): Ref | undefined => refs.get(`${REMOTES}${remote}/${name}`);
  const holders = remoteNames(repo.config).flatMap((remote) => on(remote) ?? []);
  const found = on(primaryRemote(repo.config)) ??
    (holders.length > 1 ? undefined : holders[0] ?? refs.get(REMOTES + name));
  if (found || holders.length === 0) return found?.target ? undefined : found;
  const choices = holders.map((ref) => command`wt switch ${shortName(ref.name)}`);
  throw new WtError(`Several remotes have a branch ${name}`, `Choose one: ${choices.join(" or ")}.`);
}

export async function newBranch(session: Session, name: string, base?: string): Promise<Destination> {
  const { repo } = session;
  const branch = trimSlash(await expandShortcut(session, name));
  await assertBranchNameIsFree(repo, branch).catch((error) => {
    const isFailure = error instanceof UsageError && session.config.follows("exit-codes");
    throw isFailure ? new WtError(error.message, error.hint) : error;
  });
  const refs = await repo.refs();
  const isEmpty = refs.branchNames().length + refs.under(REMOTES).length === 0 &&
    !repo.worktrees.some(({ head }) => head);
  if (isEmpty && base === undefined) return { create: { branch, unborn: true } };
  const start = await resolveRevision(session, base ?? "^");
  const namesakes = remoteNames(repo.config).flatMap((remote) => refs.get(`${REMOTES}${remote}/${branch}`) ?? []);
  const from = start.name === branch ? namesakes.find(({ sha }) => sha === start.sha) : refs.get(REMOTES + start.name);
  const upstream = refs.branch(start.name) ? undefined : tracking(repo, from, branch);
  const namesake = upstream ? undefined : namesakes.map(({ name }) => shortName(name))[0];
  const isStacked = base !== undefined && refs.branch(start.name) && start.name !== await findDefaultBranch(repo);
  const link = isStacked ? { base: start.name, builtOn: start.sha } : undefined;
  return { create: { branch, startAt: start.sha, base: start.name, link, upstream, namesake } };
}

export async function existingBranch(session: Session, name: string): Promise<Destination> {
  const { repo } = session;
  const { branch, worktree = holdersOf(repo, branch)[0] } = await findNamed(session, name) ?? {};
  if (worktree) {
    assertPresent(session, worktree);
    return { existing: worktree };
  }
  if (branch !== undefined) return { create: { branch } };
  const wanted = trimSlash(await expandShortcut(session, name));
  const remote = await findRemoteBranch(repo, wanted);
  const local = remote && splitRemoteRef(repo.config, remote.name)?.branch;
  if (!remote || !local) {
    throw await unknownName(session, name, `Create it with ${command`wt switch --create ${wanted}`}.`);
  }
  if ((await repo.refs()).branch(local)) return existingBranch(session, local);
  await assertBranchNameIsFree(repo, local);
  return {
    create: {
      branch: local,
      startAt: remote.sha,
      fromRemote: shortName(remote.name),
      upstream: tracking(repo, remote, local),
    },
  };
}

/** Checks that a worktree can go to a path, and says whether something stale has to be moved away first. */
export function needsClobbering({ repo, host }: Session, path: string, clobber: boolean | undefined): boolean {
  const shown = host.showPath(path);
  const holds = holdingTest(path);
  const other = repo.worktrees.find((worktree) => holds(worktree.path));
  if (other) {
    throw new WtError(
      `${shown} is taken by the worktree of ${nameOf(other)}`,
      `Choose another name, change worktree-path, or free the path with ${command`wt remove ${nameOf(other)}`}.`,
    );
  }
  if (isVacant(path)) return false;
  if (holds(repo.commonDir) || holds(repo.cwd) || isLiveWorktree(path)) {
    throw new WtError(
      `${shown} is in use by a repository or by this shell`,
      "Choose another name, or change worktree-path.",
    );
  }
  if (clobber) return true;
  throw new WtError(`${shown} already exists`, "Add --clobber to rename it to a backup, or choose another name.");
}

/** Moving tracked files away would read as their deletion. */
export async function assertHoldsNothingTracked({ repo, host }: Session, path: string): Promise<void> {
  const around = repo.worktreeAround(path);
  if (!around || await repo.git.at(around.path).text(["--literal-pathspecs", "ls-files", "--", path]) === "") return;
  throw new WtError(`${host.showPath(path)} holds files that ${nameOf(around)} tracks`, "Choose another path.");
}

/** Whether a folder is a working worktree of some repository, which moving it would break. */
function isLiveWorktree(path: string): boolean {
  const gitDir = lstat(`${path}/.git`)?.isFile ? gitDirOf(path) : undefined;
  return gitDir !== undefined && exists(gitDir);
}
