// The step that moves a worktree's folder. Unlike `git worktree move`, it takes submodules along and crosses file systems.
import { assertNoAgentAtWork } from "../../agents/guard.ts";
import type { Session } from "../../config/session.ts";
import { gitDirOf } from "../../git/discover.ts";
import { assertMovable, type Link, linksUnder, relink } from "../../git/move_worktree.ts";
import { assertIdle, requireRegistration } from "../../git/registration.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { discardTree, isCopied, moveTree, sweepTemporaries } from "../../system/copy.ts";
import { expectedFailure } from "../../system/errors.ts";
import { exists, realPath } from "../../system/files.ts";
import { contains, dirname } from "../../system/path.ts";
import { goTo } from "../../worktrees/navigation.ts";
import { type Journal, type Made, Obstacle, type StepKind } from "../journal.ts";

export interface Relocation {
  kind: "relocation";
  from: string;
  to: string;
  gitDir: string;
  links: Link[];
}

/** To a free path or an empty folder. Refreshes `repo`. */
export async function moveWorktree(journal: Journal, worktree: Worktree, destination: string): Promise<void> {
  const { repo } = journal.session;
  const [from, to] = [worktree.path, realPath(destination)];
  const gitDir = requireRegistration(repo, worktree);
  const links = await linksUnder(journal.git, from);
  assertMovable(repo, worktree, to);
  await journal.step<Relocation>(RELOCATION, async (slot) => {
    slot.announce({ kind: "relocation", from, to, gitDir, links });
    if (exists(to)) Deno.removeSync(to);
    moveTree(from, to);
    await relink(journal.git, gitDir, links, from, to);
  }).finally(() => repo.refresh());
}

async function findMoved(
  { repo, host }: Session,
  { step, locate }: Made<Relocation>,
  checksPlace: boolean,
): Promise<Worktree> {
  const worktree = repo.worktreeAt(locate(step.to));
  try {
    if (!worktree || !exists(worktree.path)) {
      throw new Obstacle(`no worktree is at ${host.showPath(locate(step.to))} any more`, "Move it back there first.");
    }
    assertIdle(repo, worktree);
    await assertNoAgentAtWork(repo, worktree);
    if (checksPlace) assertMovable(repo, worktree, locate(step.from));
    return worktree;
  } catch (error) {
    const { message, hint } = expectedFailure(error);
    throw new Obstacle(message, hint);
  }
}

export const RELOCATION: StepKind<Relocation> = {
  async settle({ git }, { step: { from, to, gitDir, links }, pid }): Promise<boolean> {
    for (const path of [from, to]) sweepTemporaries(dirname(path), pid);
    const isOurs = (path: string): boolean =>
      exists(path) && [gitDirOf(path)].some((dir) => dir === gitDir || !exists(dir ?? path));
    // Across file systems a move is a copy, and for a moment both are there.
    if (exists(from) && isOurs(to) && isCopied(to, from)) discardTree(to);
    if (!exists(from) && isOurs(to)) moveTree(to, from);
    // What could not be written a moment ago still has its old, right value.
    if (isOurs(from)) await relink(git, gitDir, links, from, from).catch(expectedFailure);
    return false;
  },
  subjects: ({ step, locate }) => [locate(step.from), locate(step.to)],
  describe: ({ host }, { step, locate }) => [
    `move the worktree ${host.showPath(locate(step.to))} back to ${host.showPath(locate(step.from))}`,
  ],

  async check({ session }, made, changing): Promise<void> {
    const [from, to] = [made.locate(made.step.from), made.locate(made.step.to)];
    const touches = (place: string): boolean =>
      [...changing].some((other) => contains(other, place) || contains(place, other));
    if (!touches(to)) await findMoved(session, made, !touches(from));
  },

  async reverse(journal, made): Promise<void> {
    const { session } = journal;
    const [worktree, from] = [await findMoved(session, made, true), made.locate(made.step.from)];
    const isCurrent = worktree.path === journal.whereUserIs;
    await moveWorktree(journal, worktree, from);
    if (isCurrent) goTo(session, journal.whereUserIs = from);
  },
};
