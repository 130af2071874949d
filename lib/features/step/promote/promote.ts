import { assertNoAgentAtWork } from "../../../agents/guard.ts";
import type { Session } from "../../../config/session.ts";
import { collidingPaths } from "../../../git/checkout.ts";
import { findDefaultBranch, requireDefaultBranch } from "../../../git/default_branch.ts";
import { changedPaths } from "../../../git/diff.ts";
import { nameOf, type Worktree } from "../../../git/worktrees.ts";
import { mendInterrupted } from "../../../safety/interrupted.ts";
import type { Journal } from "../../../safety/journal.ts";
import { journaled } from "../../../safety/operation.ts";
import { switchBranch } from "../../../safety/steps/checkout.ts";
import { moveFiles } from "../../../safety/steps/move.ts";
import { settleOlderPromote } from "../../../safety/version1/promote.ts";
import { removeEmptyFolders } from "../../../system/copy.ts";
import { WtError } from "../../../system/errors.ts";
import { lstat, namesIn } from "../../../system/files.ts";
import { acquireLock } from "../../../system/lock.ts";
import { contains, join, relative } from "../../../system/path.ts";
import { foldingIn } from "../../../system/spelling.ts";
import { assertAtRest, requireClean } from "../../../worktrees/clean_worktree.ts";
import { requireCurrent, requireWorktree } from "../../../worktrees/names.ts";
import { goTo } from "../../../worktrees/navigation.ts";

/** What a promote did. */
export interface PromoteResult {
  outcome: "promoted" | "already_in_main";
  /** Whether the branches changed places in this run. */
  promoted: boolean;
  /** The branch that the main worktree has now. */
  branch: string;
  /** The main worktree. */
  path: string;
  /** The branch that made way, and the worktree that it is in now. */
  displaced?: { branch: string; path: string };
  /** After a swap: the same as `branch`. */
  target?: string;
  /** After a swap: the branch that the main worktree had. */
  main_branch?: string;
  /** After a swap: the main worktree is not on the default branch. */
  mismatch?: boolean;
  /** After a swap: how many ignored paths changed worktrees. */
  swapped?: number;
  /** What became of an earlier swap that was interrupted. */
  recovered?: "finished" | "reversed";
}

type Side = Worktree & { branch: string; head: string };

function sideOf(session: Session, worktree: Worktree): Side {
  assertAtRest(session, worktree);
  const { path, branch, head } = worktree;
  if (branch === undefined) {
    throw new WtError(`${session.host.showPath(path)} is detached`, "Give it a branch with `git switch -c <name>`.");
  }
  if (head === undefined) {
    throw new WtError(`The branch ${branch} has no commits yet`, "Make the first one with `git commit`.");
  }
  return { ...worktree, branch, head };
}

/** What lies in a worktree and has to stay there: other worktrees, and the git directory. */
function fixturesIn({ repo }: Session, root: string): string[] {
  return [...repo.worktrees.map(({ path }) => path), repo.commonDir]
    .filter((path) => path !== root && contains(root, path)).map((path) => relative(root, path));
}

/** Splits the folders that lead to a fixture into their entries. */
function splitAround(root: string, paths: readonly string[], fixtures: readonly string[]): string[] {
  return paths.flatMap((path) => {
    const leadsThere = fixtures.some((fixture) => fixture !== path && contains(path, fixture));
    if (!leadsThere || !lstat(join(root, path))?.isDirectory) return [path];
    return splitAround(root, namesIn(join(root, path)).map((name) => `${path}/${name}`), fixtures);
  });
}

/** The ignored paths that go with a worktree's branch. Nothing that goes may land on a fixture of the other. */
async function luggageOf(session: Session, from: Worktree, to: Worktree, changed: string[]): Promise<string[]> {
  const [own, theirs] = [fixturesIn(session, from.path), fixturesIn(session, to.path)];
  const ignored = await requireClean(session, from, "Commit or stash them, then try again.");
  const luggage = splitAround(from.path, ignored, [...own, ...theirs])
    .filter((path) => !own.some((fixture) => contains(fixture, path)));
  const [blocked] = collidingPaths(theirs, [...luggage, ...changed], foldingIn(to.path));
  if (blocked === undefined) return luggage;
  throw new WtError(
    `Files of ${nameOf(from)} would land on the worktree at ${session.host.showPath(join(to.path, blocked))}`,
    "Move that worktree elsewhere with `git worktree move`.",
  );
}

/** Ignored files wait in the record while the branches change places. */
async function swap(journal: Journal, sides: [Side, string[]][]): Promise<void> {
  const parking = (position: number): string => join(journal.folder, `parked-${position}`);
  const pairs = sides.map(([side, luggage], position) => ({
    side,
    luggage,
    position,
    other: sides[1 - position]?.[0] ?? side,
  }));
  for (const { side, luggage, position } of pairs) await moveFiles(journal, side.path, parking(position), luggage);
  for (const { side, other } of pairs) {
    journal.session.host.signal?.throwIfAborted();
    await switchBranch(journal, side, other.branch);
  }
  for (const { other, luggage, position } of pairs) await moveFiles(journal, parking(position), other.path, luggage);
}

async function swapIntoMain(session: Session, main: Worktree, linked: Worktree): Promise<PromoteResult> {
  const { repo, host } = session;
  const sides = { main: sideOf(session, main), linked: sideOf(session, linked) };
  for (const worktree of [main, linked]) await assertNoAgentAtWork(repo, worktree);
  const { branch } = sides.linked;
  if (branch === sides.main.branch) {
    host.report({ kind: "info", message: `${branch} is already in the main worktree` });
    return { outcome: "already_in_main", promoted: false, branch, path: main.path };
  }
  const changed = (await changedPaths(repo.git, sides.main.head, sides.linked.head)).map(({ path }) => path);
  const all: [Side, string[]][] = [
    [sides.main, await luggageOf(session, main, linked, changed)],
    [sides.linked, await luggageOf(session, linked, main, changed)],
  ];
  const travelling = session.config.follows("promote-files")
    ? await (await import("./included.ts")).onlyIncluded(session, all, changed)
    : all;
  const mismatch = branch !== await findDefaultBranch(repo);
  const displaced = { branch: sides.main.branch, path: linked.path };
  await journaled(session, `promote ${branch}`, async (journal) => {
    await swap(journal, travelling);
    host.report({
      kind: "success",
      message: `${branch} is now in the main worktree, and ${displaced.branch} in ${host.showPath(linked.path)}`,
      hint: mismatch
        ? "Neither is where worktree-path puts it. `wt step promote ^` brings the default branch back."
        : undefined,
    });
  }, { atomic: true });
  return {
    outcome: "promoted",
    promoted: true,
    branch,
    path: main.path,
    displaced,
    target: branch,
    main_branch: displaced.branch,
    mismatch,
    swapped: travelling.flatMap(([, luggage]) => luggage).length,
  };
}

async function chooseWorktree(session: Session, name: string | undefined): Promise<Worktree> {
  const restoring = name === undefined && requireCurrent(session).main;
  return await requireWorktree(session, restoring ? await requireDefaultBranch(session.repo) : name);
}

/** Swaps a branch and its ignored files into the main worktree. An interrupted swap is settled first. */
export async function promote(opened: Session, name?: string): Promise<PromoteResult> {
  const { repo, host, current } = opened;
  opened.config.assertValid();
  if (repo.isBare) {
    throw new WtError("A bare repository has no main worktree to promote into", "Use `wt switch <branch>` instead.");
  }
  using _lock = await acquireLock(repo.statePath("promote", "lock"), {
    signal: host.signal,
    onWait: () => host.report({ kind: "progress", message: "Waiting for another promote" }),
  });
  await repo.refresh();
  try {
    await mendInterrupted(opened);
    const wasReversed = opened.interrupted?.some((summary) => summary.startsWith("promote "));
    const recovered = await settleOlderPromote(opened) ?? (wasReversed ? "reversed" : undefined);
    const session = { ...opened, current: current && repo.worktreeAt(current.path) };
    const main = await requireWorktree(session, repo.path);
    // The same words that started the swap would now undo it.
    const done = recovered === "finished" && [undefined, "@", "."].includes(name);
    return { ...await swapIntoMain(session, main, done ? main : await chooseWorktree(session, name)), recovered };
  } finally {
    // The shell's subdirectory may have left with the branch.
    const inSubdirectory = current && repo.cwd !== current.path && contains(current.path, repo.cwd);
    if (inSubdirectory) removeEmptyFolders(current.path, relative(current.path, repo.cwd));
    if (inSubdirectory) goTo(opened, current.path);
  }
}
