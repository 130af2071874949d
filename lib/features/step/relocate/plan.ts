import { assertNoAgentAtWork } from "../../../agents/guard.ts";
import type { Session } from "../../../config/session.ts";
import { worktreePathFor } from "../../../config/worktree_path.ts";
import { findDefaultBranch, requireDefaultBranch, staleDefaultBranch } from "../../../git/default_branch.ts";
import { isPlaceOf } from "../../../git/move_worktree.ts";
import { assertUnlocked, worktreesInside } from "../../../git/registration.ts";
import { nameOf, type Worktree } from "../../../git/worktrees.ts";
import { expectedFailure, WtError } from "../../../system/errors.ts";
import { exists, realPath } from "../../../system/files.ts";
import { contains } from "../../../system/path.ts";
import { assertAtRest, requireClean } from "../../../worktrees/clean_worktree.ts";
import { needsClobbering } from "../../../worktrees/destination.ts";
import { assertPresent } from "../../../worktrees/names.ts";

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

/** Why a worktree stays, in a word. */
export type Cause =
  | "detached"
  | "missing"
  | "template_error"
  | "locked"
  | "agent_working"
  | "uncommitted"
  | "target_blocked"
  | "target_is_worktree"
  | "target_occupied"
  | "unmovable";

export class Stays extends WtError {
  /** `to` is where it belongs, if that is known. */
  constructor(readonly code: Cause, { message, hint }: Pick<WtError, "message" | "hint">, readonly to?: string) {
    super(message, hint);
  }
}

export type Skip = (worktree: Worktree, reason: Stays) => void;

/** Gives a check's refusal its cause. */
async function checking<T>(code: Cause, to: string | undefined, check: () => T | Promise<T>): Promise<T> {
  try {
    return await check();
  } catch (error) {
    throw new Stays(code, expectedFailure(error), to);
  }
}

/** The main worktree never moves: it hands its branch to a new worktree. */
async function assertMainCanReturn(session: Session): Promise<void> {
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
}

async function assertCommitted(session: Session, main: Worktree): Promise<void> {
  if (!main.head) throw new WtError("It has no commits yet", "Make the first one with `git commit`.");
  await requireClean(session, main, CLEAN_MAIN_REMEDY);
}

/** Whether something has to be renamed away first, which only `clobber` allows. For Worktrunk an empty folder counts. */
export function isBlocked(session: Session, to: string, clobber: boolean | undefined): boolean {
  if (needsClobbering(session, to, clobber)) return true;
  if (!session.config.follows("exit-codes") || !exists(to)) return false;
  if (clobber) return true;
  throw new WtError(`${session.host.showPath(to)} already exists`, "Add --clobber to rename it to a backup.");
}

async function moveFor(
  session: Session,
  worktree: Worktree,
  template: string,
  options: RelocateOptions,
): Promise<Move | undefined> {
  const { repo, host } = session;
  const { branch, path, main } = worktree;
  if (branch === undefined) {
    throw new Stays("detached", { message: "It is detached", hint: "Give it a branch with `git switch -c <name>`." });
  }
  if (main && branch === await findDefaultBranch(repo)) return undefined;
  const to = await checking("template_error", undefined, () => worktreePathFor(repo, template, branch));
  if (isPlaceOf(worktree, realPath(to))) return undefined;
  await checking("locked", to, () => assertUnlocked(worktree));
  await checking("missing", undefined, () => assertPresent(session, worktree));
  await checking("agent_working", to, () => assertNoAgentAtWork(repo, worktree));
  await checking("unmovable", to, async () => {
    assertAtRest(session, worktree);
    if (main) await assertMainCanReturn(session);
    else if (contains(path, to) || contains(to, path)) {
      throw new WtError(`Of ${host.showPath(path)} and ${host.showPath(to)}, one is inside the other`, CHANGE_TEMPLATE);
    }
  });
  if (main && !options.commit) await checking("uncommitted", to, () => assertCommitted(session, worktree));
  const clobbers = !repo.worktreeAt(to) &&
    await checking("target_blocked", to, () => isBlocked(session, to, options.clobber));
  return { worktree, branch, to, clobbers };
}

/** Two that belong in one place both stay. With Worktrunk the first one gets it. */
function rivalry({ config, host }: Session, move: Move, moves: readonly Move[]): Stays | undefined {
  const yields = (other: Move): boolean =>
    config.follows("exit-codes") && other.to === move.to && moves.indexOf(other) > moves.indexOf(move);
  const rival = moves.find((other) => other !== move && contains(other.to, move.to) && !yields(other));
  const message = `${rival?.branch} also belongs at ${rival && host.showPath(rival.to)}`;
  return rival && new Stays("target_occupied", { message, hint: CHANGE_TEMPLATE }, move.to);
}

function obstacle({ repo, host }: Session, { worktree, to }: Move, moves: readonly Move[]): Stays | undefined {
  const stays = (code: Cause, message: string, hint: string): Stays => new Stays(code, { message, hint }, to);
  const leaves = ({ path, main }: Worktree): boolean => !main && moves.some((move) => move.worktree.path === path);
  const occupant = repo.worktreeAt(to);
  if (occupant && !leaves(occupant)) {
    return stays(
      "target_is_worktree",
      `${host.showPath(to)} is taken by the worktree of ${nameOf(occupant)}, which stays`,
      "Relocate or remove that one too, or change worktree-path.",
    );
  }
  const nested = worktree.main ? undefined : worktreesInside(repo, worktree.path).find((inner) => !leaves(inner));
  if (nested) return stays("unmovable", `The worktree of ${nameOf(nested)} lies inside it`, "Move that one out first.");
  const around = repo.worktrees.find((outer) => outer.path !== to && contains(outer.path, to) && leaves(outer));
  return around && stays(
    "target_blocked",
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
      skip(worktree, error instanceof Stays ? error : new Stays("unmovable", expectedFailure(error)));
    }
  }
  return feasibleMoves(session, moves, skip);
}
