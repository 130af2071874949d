import { expandHome } from "../config/paths.ts";
import type { Session } from "../config/session.ts";
import { requireDefaultBranch, staleDefaultBranch } from "../git/default_branch.ts";
import { commitOf, REMOTES, shortName } from "../git/refs.ts";
import { splitRemoteRef } from "../git/remotes.ts";
import { nameOf, type Worktree } from "../git/worktrees.ts";
import { UsageError, WtError } from "../system/errors.ts";
import { isDirectory, realPath } from "../system/files.ts";
import { basename, resolve } from "../system/path.ts";
import { command, didYouMean, someOf } from "../system/text.ts";
import { previousName } from "./previous.ts";

/** What a name stands for: a worktree, a local branch, or both. */
export interface Named {
  worktree?: Worktree;
  branch?: string;
}

export interface NameOptions {
  /** A part of one worktree's name will do. Never for a command that destroys. */
  inPart?: boolean;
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

/** A detached worktree goes by its folder. */
export function shortNameOf({ branch, path }: Worktree): string {
  return branch ?? basename(path);
}

/** A shortcut, or what is spelled like a path, is part of no name. */
export function containsPart(name: string, part: string): boolean {
  return !/^([@^-]?$|[./~])/.test(part) && name.toLowerCase().includes(part.toLowerCase());
}

/** Here or on a remote. */
export async function isBranch({ repo }: Session, name: string): Promise<boolean> {
  const refs = await repo.refs();
  return refs.branch(name) !== undefined ||
    refs.under(REMOTES).some((ref) =>
      shortName(ref.name) === name || splitRemoteRef(repo.config, ref.name)?.branch === name
    );
}

function worktreesWithPart({ repo }: Session, part: string): Worktree[] {
  return repo.worktrees.filter((worktree) => containsPart(shortNameOf(worktree), part));
}

/** For a name that is no branch, remote branch or worktree's path: the one worktree whose name contains it. */
export async function findByPart(session: Session, part: string): Promise<Worktree | undefined> {
  const matches = worktreesWithPart(session, part);
  const [match] = matches;
  if (!match || await findNamed(session, part) || await isBranch(session, trimSlash(part))) return undefined;
  if (matches.length > 1) {
    const names = someOf(matches.map(nameOf), 20);
    throw new UnknownName(`${part} is part of several names: ${names}`, "Give more of the one that you mean.");
  }
  session.host.report({ kind: "info", message: `Taking ${part} to mean ${shortNameOf(match)}` });
  return match;
}

/** `wt create search` makes feature/search, so `search` is that worktree's whole name, if no other has it too. */
export async function withPrefix(session: Session, written: string): Promise<string> {
  const [only, ...others] = session.repo.worktrees.filter(({ branch }) => branch?.replace(/^[^/]+\//, "") === written);
  if (!only?.branch || others.length > 0 || await findNamed(session, written) || await isBranch(session, written)) {
    return written;
  }
  session.host.report({ kind: "info", message: `Taking ${written} to mean ${only.branch}` });
  return only.branch;
}

/** The whole name for one that was given in part, and any other as it is. A tag or a commit wins too. */
export async function completeRevision(session: Session, written: string): Promise<string> {
  const { repo, current } = session;
  const isPart = worktreesWithPart(session, written).length > 0;
  const git = current && isDirectory(current.path) ? repo.git.at(current.path) : repo.git;
  if (!isPart || repo.worktreeOf(written) || await commitOf(git, written)) return written;
  const worktree = await findByPart(session, written);
  return worktree ? nameOf(worktree) : written;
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
  const [whole, ...more] = worktreesWithPart(session, name).map(shortNameOf);
  const guess = whole && whole !== name && more.length === 0
    ? `Did you mean ${whole}? `
    : didYouMean(name, known.filter((other) => other !== name));
  return new UnknownName(
    `There is no branch or worktree named ${name}`,
    guess + (remedy ?? "See them all with `wt list --branches`."),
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
export async function requireWorktree(
  session: Session,
  name: string = "@",
  { inPart }: NameOptions = {},
): Promise<Worktree> {
  const meant = inPart ? await findByPart(session, name) : undefined;
  const { worktree, branch = name }: Named = meant ? { worktree: meant } : await requireNamed(session, name);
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
