import { expandHome } from "../config/paths.ts";
import type { Session } from "../config/session.ts";
import { requireDefaultBranch, staleDefaultBranch } from "../git/default_branch.ts";
import { commitOf, REMOTES, shortName } from "../git/refs.ts";
import { nameOf, type Worktree } from "../git/worktrees.ts";
import { UsageError, WtError } from "../system/errors.ts";
import { isDirectory, realPath } from "../system/files.ts";
import { resolve } from "../system/path.ts";
import { command, didYouMean } from "../system/text.ts";
import { previousName } from "./previous.ts";

/** What a name stands for: a worktree, a local branch, or both. */
export interface Named {
  worktree?: Worktree;
  branch?: string;
}

export class UnknownName extends WtError {}

/** `nameWillDo` says that the command could be given a branch instead. */
export function requireCurrent({ current }: Session, nameWillDo: boolean = false): Worktree {
  if (current) return current;
  const remedy = `${nameWillDo ? "Name a branch, or go" : "Go"} to one with \`wt switch <branch>\`.`;
  throw new WtError("This directory is not in a worktree", remedy);
}

/** Turns `@`, `^` and `-` into a branch name, or the path of a detached worktree. */
export async function expandShortcut(session: Session, name: string): Promise<string> {
  if (name.trim() === "") {
    throw new UsageError("The name is empty", "Give a branch or a path; `@` is the current worktree.");
  }
  if (name === "@") return nameOf(requireCurrent(session, true));
  if (name === "^") return await requireDefaultBranch(session.repo);
  if (name !== "-") return name;
  const previous = previousName(session.repo);
  if (previous) return previous;
  throw new WtError("There is no previous worktree yet", "Name a branch; `wt list` shows them.");
}

/** Shells complete a branch that shares a folder's name with a slash. */
export function trimSlash(name: string): string {
  return name.replace(/(?<=.)\/+$/, "");
}

/** A branch wins over a path. */
export async function findNamed(session: Session, written: string): Promise<Named | undefined> {
  const { repo } = session;
  const name = await expandShortcut(session, written);
  const branch = trimSlash(name);
  const worktree = written === "@" ? session.current : repo.worktreeOf(branch);
  if (worktree) return { worktree, branch: worktree.branch };
  if ((await repo.refs()).branch(branch)) return { branch };
  const atPath = repo.worktreeAt(realPath(resolve(repo.cwd, expandHome(name, repo.env))));
  return atPath && { worktree: atPath, branch: atPath.branch };
}

export function noCommitsYet(branch: string): WtError {
  return new WtError(`The branch ${branch} has no commits yet`, "Make the first one with `git commit`.");
}

export async function unknownName(session: Session, written: string, remedy?: string): Promise<WtError> {
  const name = trimSlash(await expandShortcut(session, written));
  const refs = await session.repo.refs();
  const onRemote = written === "^" && refs.under(REMOTES).find((ref) => ref.name.endsWith(`/${name}`));
  if (onRemote) {
    const remedy = `Make a local one with ${command`wt switch ${name}`}.`;
    return new WtError(`The default branch ${name} is only on a remote, as ${shortName(onRemote.name)}`, remedy);
  }
  if (written === "^") return refs.branchNames().length === 0 ? noCommitsYet(name) : staleDefaultBranch(name);
  const known = [...refs.branchNames(), ...refs.under(REMOTES).map((ref) => shortName(ref.name).replace(/^.*?\//, ""))];
  return new UnknownName(
    `There is no branch or worktree named ${name}`,
    didYouMean(name, known.filter((other) => other !== name)) + (remedy ?? "See them all with `wt list --branches`."),
  );
}

export async function requireNamed(session: Session, name: string): Promise<Named> {
  const named = await findNamed(session, name);
  if (named) return named;
  throw await unknownName(session, name);
}

export function assertPresent({ host }: Session, worktree: Worktree): void {
  if (worktree.prunable === undefined && isDirectory(worktree.path)) return;
  throw new WtError(
    `The worktree of ${nameOf(worktree)} is missing from ${host.showPath(worktree.path)}`,
    `If it was moved, run \`git worktree repair <new path>\`. If it is gone, run ${command`wt remove --no-delete-branch ${
      nameOf(worktree)
    }`}.`,
  );
}

/** The worktree that a name stands for, which has to be on disk; with no name, the current one. */
export async function requireWorktree(session: Session, name: string = "@"): Promise<Worktree> {
  const { worktree, branch = name } = await requireNamed(session, name);
  if (!worktree) {
    throw new WtError(`The branch ${branch} has no worktree`, `Give it one with ${command`wt switch ${branch}`}.`);
  }
  assertPresent(session, worktree);
  return worktree;
}

/** The commit that a shortcut, branch, worktree or any git revision stands for. A branch wins over a tag. */
export async function resolveRevision(
  session: Session,
  written: string,
  remedy?: string,
): Promise<{ name: string; sha: string }> {
  const { repo, current } = session;
  const name = trimSlash(await expandShortcut(session, written));
  const refs = await repo.refs();
  const onRemote = refs.under(REMOTES).filter((ref) => shortName(ref.name).replace(/^.*?\//, "") === name);
  const git = current && isDirectory(current.path) ? repo.git.at(current.path) : repo.git;
  const sha = refs.branch(name)?.sha ?? refs.get(REMOTES + name)?.sha ?? await commitOf(git, name) ??
    (onRemote.find((ref) => ref.name === `${REMOTES}origin/${name}`) ?? onRemote[0])?.sha;
  if (sha) return { name, sha };
  const { branch = name, head } = (await findNamed(session, written))?.worktree ?? {};
  if (head) return { name: branch, sha: refs.branch(branch)?.sha ?? head };
  if (!repo.worktreeOf(name)) throw await unknownName(session, written, remedy);
  throw noCommitsYet(name);
}
