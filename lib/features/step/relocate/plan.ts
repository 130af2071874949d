import type { Session } from "../../../config/session.ts";
import { worktreePathFor } from "../../../config/worktree_path.ts";
import { findDefaultBranch, requireDefaultBranch, staleDefaultBranch } from "../../../git/default_branch.ts";
import { assertUnlocked, worktreesInside } from "../../../git/registration.ts";
import { nameOf, type Worktree } from "../../../git/worktrees.ts";
import { expectedFailure, WtError } from "../../../system/errors.ts";
import { realPath } from "../../../system/files.ts";
import { contains } from "../../../system/path.ts";
import { assertAtRest, requireClean } from "../../../worktrees/clean_worktree.ts";
import { needsClobbering } from "../../../worktrees/destination.ts";

export const CLEAN_MAIN_REMEDY = "Commit them, or add --commit.";
const CHANGE_TEMPLATE = "Change worktree-path, or rename a branch.";

/** How to relocate. */
export interface RelocateOptions {
  /** Branches or paths. Default: every worktree. */
  names?: readonly string[];
  /** Commit uncommitted work before moving. */
  commit?: boolean;
  /** Rename whatever blocks a target to a backup. */
  clobber?: boolean;
  /** Report the moves, and change nothing. */
  dryRun?: boolean;
}

export interface Move {
  worktree: Worktree;
  branch: string;
  to: string;
  /** Something that is not a worktree has to be renamed away first. */
  clobbers: boolean;
}

export type Skip = (worktree: Worktree, reason: WtError) => void;

/** The main worktree never moves: it hands its branch to a new worktree. */
async function assertMainCanReturn(session: Session, main: Worktree, options: RelocateOptions): Promise<void> {
  const { repo, host } = session;
  const branch = await requireDefaultBranch(repo);
  const holder = repo.worktreeOf(branch);
  if (holder) {
    throw new WtError(
      `The main worktree cannot return to ${branch}, which is checked out in ${host.showPath(holder.path)}`,
      "Swap the two with `wt step promote ^`.",
    );
  }
  if (!(await repo.refs()).branch(branch)) throw staleDefaultBranch(branch);
  if (options.commit) return;
  if (!main.head) throw new WtError("It has no commits yet", "Make the first one with `git commit`.");
  await requireClean(session, main, CLEAN_MAIN_REMEDY);
}

async function moveFor(
  session: Session,
  worktree: Worktree,
  template: string,
  options: RelocateOptions,
): Promise<Move | undefined> {
  const { repo, host } = session;
  const { branch, path, main } = worktree;
  if (branch === undefined) throw new WtError("It is detached", "Give it a branch with `git switch -c <name>`.");
  if (main && branch === await findDefaultBranch(repo)) return undefined;
  const to = await worktreePathFor(repo, template, branch);
  if (realPath(to) === path) return undefined;
  assertUnlocked(worktree);
  assertAtRest(session, worktree);
  if (main) await assertMainCanReturn(session, worktree, options);
  else if (contains(path, to) || contains(to, path)) {
    throw new WtError(`Of ${host.showPath(path)} and ${host.showPath(to)}, one is inside the other`, CHANGE_TEMPLATE);
  }
  return { worktree, branch, to, clobbers: !repo.worktreeAt(to) && needsClobbering(session, to, options.clobber) };
}

function rivalry({ host }: Session, move: Move, moves: readonly Move[]): WtError | undefined {
  const rival = moves.find((other) => other !== move && contains(other.to, move.to));
  return rival && new WtError(`${rival.branch} also belongs at ${host.showPath(rival.to)}`, CHANGE_TEMPLATE);
}

function obstacle({ repo, host }: Session, { worktree, to }: Move, moves: readonly Move[]): WtError | undefined {
  const leaves = ({ path, main }: Worktree): boolean => !main && moves.some((move) => move.worktree.path === path);
  const occupant = repo.worktreeAt(to);
  if (occupant && !leaves(occupant)) {
    return new WtError(
      `${host.showPath(to)} is taken by the worktree of ${nameOf(occupant)}, which stays`,
      "Relocate or remove that one too, or change worktree-path.",
    );
  }
  const nested = worktree.main ? undefined : worktreesInside(repo, worktree.path).find((inner) => !leaves(inner));
  if (nested) return new WtError(`The worktree of ${nameOf(nested)} lies inside it`, "Move that one out first.");
  const around = repo.worktrees.find((outer) => outer.path !== to && contains(outer.path, to) && leaves(outer));
  return around && new WtError(
    `${host.showPath(to)} is inside the worktree of ${nameOf(around)}, which moves`,
    "Run `wt step relocate` again afterwards.",
  );
}

/** Drops the moves that cannot happen, then those that waited for them. */
export function feasibleMoves(session: Session, moves: Move[], skip: Skip): Move[] {
  const kept = moves.filter((move) => {
    const reason = rivalry(session, move, moves) ?? obstacle(session, move, moves);
    if (reason) skip(move.worktree, reason);
    return !reason;
  });
  return kept.length === moves.length ? kept : feasibleMoves(session, kept, skip);
}

export async function planMoves(
  session: Session,
  worktrees: readonly Worktree[],
  template: string,
  options: RelocateOptions,
  skip: Skip,
): Promise<Move[]> {
  const moves: Move[] = [];
  for (const worktree of worktrees) {
    try {
      const move = await moveFor(session, worktree, template, options);
      if (move) moves.push(move);
    } catch (error) {
      skip(worktree, expectedFailure(error));
    }
  }
  return feasibleMoves(session, moves, skip);
}
