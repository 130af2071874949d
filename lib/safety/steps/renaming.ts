// The step that renames a branch, with all that is stored about it.
import type { Session } from "../../config/session.ts";
import { findClash } from "../../git/branch_clash.ts";
import { abbreviate, HEADS, moveRefs } from "../../git/refs.ts";
import { renameBranch } from "../../git/rename_branch.ts";
import { command } from "../../system/text.ts";
import { type Journal, Obstacle, type StepKind } from "../journal.ts";

export interface Renaming {
  kind: "renaming";
  from: string;
  to: string;
  tip: string;
}

export async function renameRecorded(journal: Journal, from: string, to: string, tip: string): Promise<void> {
  await journal.step<Renaming>(RENAMING, async (slot) => {
    slot.announce({ kind: "renaming", from, to, tip });
    await renameBranch(journal.session.repo, from, to);
  });
}

async function assertReversible({ repo, host }: Session, { from, to, tip }: Renaming): Promise<void> {
  const refs = await repo.refs();
  const now = refs.branch(to)?.sha;
  if (now === undefined) throw new Obstacle(`${to} has been deleted since`, `Before, it was at ${tip}.`);
  if (now !== tip) {
    throw new Obstacle(
      `${to} has moved to ${abbreviate(now)} since`,
      `Rename it back with ${command`wt rename ${to} ${from}`}.`,
    );
  }
  const clash = await findClash(repo, from, to);
  if (clash) throw new Obstacle(`the branch ${clash.branch} is in the way of ${from}`, "Rename it first.");
  const busy = repo.worktrees.find((worktree) => worktree.branch === to && repo.pausedIn(worktree));
  if (busy) {
    throw new Obstacle(`a git operation is paused in ${host.showPath(busy.path)}`, "Finish or abandon it first.");
  }
}

export const RENAMING: StepKind<Renaming> = {
  async settle({ session: { repo }, git }, { step: { from, to, tip } }): Promise<boolean> {
    await repo.refresh();
    const has = async (branch: string): Promise<boolean> =>
      await git.ask(["rev-parse", "--verify", "--quiet", HEADS + branch]) !== undefined;
    if (await has(from)) return false;
    // Git deletes the old ref before it writes the new one, and turns each HEAD after that.
    if (!await has(to)) await moveRefs(git, [{ ref: HEADS + to, to: tip }], "wt rename");
    for (const { path } of repo.worktrees.filter(({ branch, prunable }) => branch === from && prunable === undefined)) {
      await git.at(path).run(["symbolic-ref", "HEAD", HEADS + to]);
    }
    await renameBranch(repo, from, to);
    return true;
  },
  subjects: ({ step }) => [HEADS + step.from, HEADS + step.to],
  describe: (_session, { step }) => [`rename ${step.to} back to ${step.from}`],

  async check({ session }, { step }, changing): Promise<void> {
    if (!changing.has(HEADS + step.to)) await assertReversible(session, step);
  },

  async reverse(journal, { step }): Promise<void> {
    await assertReversible(journal.session, step);
    await renameRecorded(journal, step.to, step.from, step.tip);
  },
};
