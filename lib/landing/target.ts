import type { Session } from "../config/session.ts";
import { holdersOf } from "../git/branch_clash.ts";
import { collidingPaths, filesInTheWay } from "../git/checkout.ts";
import type { PathChange } from "../git/diff.ts";
import { HEADS, isAncestor, mergeBase, shortName } from "../git/refs.ts";
import { pathsOf } from "../git/status.ts";
import type { Worktree } from "../git/worktrees.ts";
import { inQueues } from "../safety/queue.ts";
import { WtError } from "../system/errors.ts";
import { anySpellingOf, foldingIn } from "../system/spelling.ts";
import { command, someOf } from "../system/text.ts";
import { assertPresent, expandShortcut, findNamed, unknownName } from "../worktrees/names.ts";
import { type BranchSource, settledChanges } from "./source.ts";
import { ownSince } from "../git/stacks/stack.ts";

/** The local branch that work lands on. */
export interface Target {
  branch: string;
  ref: string;
  sha: string;
  /** Where it is checked out. */
  worktrees: Worktree[];
}

export async function findTarget(session: Session, name: string = "^"): Promise<Target> {
  const { repo } = session;
  const branch = (await findNamed(session, name))?.branch;
  const sha = (await repo.refs()).branch(branch)?.sha;
  if (branch === undefined || sha === undefined) {
    const wanted = await expandShortcut(session, name);
    throw await unknownName(
      session,
      name,
      `The target must be a local branch; ${command`wt switch ${wanted}`} makes one from a remote's.`,
    );
  }
  const worktrees = holdersOf(repo, branch);
  // One that is only unmounted would come back with files that undo what has landed.
  for (const worktree of worktrees) assertPresent(session, worktree);
  return { branch, ref: HEADS + branch, sha, worktrees };
}

/** Waits until no other wt is landing on a target, and gives `work` the target as it is then. */
export function inTurnAt<T>(
  session: Session,
  target: Target,
  doing: string,
  work: (target: Target) => Promise<T>,
): Promise<T> {
  return inQueues(session, [target.ref], doing, async () => {
    await Promise.all([session.repo.refresh(), session.repo.refs()]);
    return work(await findTarget(session, target.branch));
  });
}

/** Where the source's own commits begin. Commits that the target's upstream already has are not its own. */
export async function forkPoint(
  { repo }: Session,
  source: Pick<BranchSource, "branch" | "head">,
  target: { branch: string; sha: string },
): Promise<string> {
  const upstream = (await repo.refs()).upstreamOf(target.branch);
  const [base, published] = await Promise.all([
    ownSince(repo, source, target.sha),
    upstream && upstream.sha !== target.sha ? mergeBase(repo.git, upstream.sha, source.head) : undefined,
  ]);
  if (base === undefined) {
    throw new WtError(
      `${source.branch} and ${target.branch} have no commit in common`,
      repo.isShallow
        ? "This clone is shallow; deepen it with `git fetch --unshallow`."
        : "Name another target, or bring the commits over with `git cherry-pick`.",
    );
  }
  if (!upstream || published === undefined || await isAncestor(repo.git, published, target.sha)) return base;
  if (await isAncestor(repo.git, target.sha, upstream.sha)) return published;
  throw new WtError(
    `${target.branch} has diverged from ${shortName(upstream.name)}, whose commits ${source.branch} builds on`,
    `Bring them together first: run ${command`git rebase ${
      shortName(upstream.name)
    }`} in the worktree of ${target.branch}.`,
  );
}

/** Refuses when uncommitted or ignored files in the target's worktrees lie where the landing would write. */
export async function assertRoomInTarget(
  session: Session,
  target: Target,
  incoming: readonly PathChange[],
): Promise<void> {
  for (const worktree of target.worktrees) {
    const dirty = pathsOf(await settledChanges(session, worktree, incoming.map(({ path }) => path)));
    const blocked = collidingPaths(dirty, incoming.map(({ path }) => path), foldingIn(worktree.path));
    const onDisk = filesInTheWay(worktree.path, incoming);
    // Files that the target itself tracks are for the rebase to sort out.
    const untracked = blocked.length > 0 || onDisk.length === 0 ? [] : await untrackedAmong(session, worktree, onDisk);
    if (blocked.length + untracked.length === 0) continue;
    throw new WtError(
      `Uncommitted work in the worktree of ${target.branch} is in the way: ${someOf([...blocked, ...untracked])}`,
      `Commit it or move it away in ${session.host.showPath(worktree.path)}, then try again.`,
    );
  }
}

export async function untrackedAmong({ repo }: Session, worktree: Worktree, paths: string[]): Promise<string[]> {
  const isTracked = anySpellingOf(
    await repo.git.at(worktree.path).fields(["ls-files", "-z"]),
    foldingIn(worktree.path),
  );
  return paths.filter((path) => !isTracked(path));
}
