import { GitHooks } from "../../../git/git_hooks.ts";
import { unmergedPaths } from "../../../git/index_entries.ts";
import { HEADS } from "../../../git/refs.ts";
import { noteRewrite } from "../../../git/stacks/rewrites.ts";
import { assertMayRewrite, type BranchSource } from "../../../landing/source.ts";
import { lastReplaced } from "../../../git/stacks/stack.ts";
import type { Journal } from "../../../safety/journal.ts";
import { edit } from "../../../safety/steps/edit.ts";
import { discardTree } from "../../../system/copy.ts";
import { WtError } from "../../../system/errors.ts";
import { command, someOf } from "../../../system/text.ts";
import { assertKeepsWhatMergesAdded } from "../rebase/merge_commits.ts";
import { cannotRebase, commitsBetween, type Onto } from "../rebase/onto.ts";
import { type Replay, replay } from "../rebase/scratch_rebase.ts";

async function conflictOf(branch: string, onto: Onto, { git }: Replay): Promise<WtError> {
  return new WtError(
    `Rebasing ${branch} onto ${onto.name} meets a conflict in ${someOf(await unmergedPaths(git))}`,
    `Give it a worktree with ${command`wt switch ${branch}`}, and run \`wt step restack\` there to resolve it.`,
  );
}

/** Rebases a branch that is checked out nowhere, and returns its tip. At a conflict it stays as it is. */
export async function rebaseWithoutWorktree(
  journal: Journal,
  branch: string,
  head: string,
  onto: Onto,
): Promise<string> {
  const { session } = journal;
  const { repo, host } = session;
  const { git } = repo;
  await assertMayRewrite(session, branch, "rebased");
  // Git's hooks and merge drivers need a folder to run in.
  const worktree = { path: repo.path, main: true, detached: false, branch, head };
  const source: BranchSource = { worktree, git, ref: HEADS + branch, changes: [], branch, head };
  const hooks = await GitHooks.of(repo, worktree);
  const objection = await hooks.run("pre-rebase", { args: [onto.sha, branch] });
  if (objection) throw cannotRebase(source, onto, `The pre-rebase hook refused: ${objection}`);
  const since = await lastReplaced(repo, source, onto.sha) ?? onto.sha;
  const folder = journal.workshop();
  try {
    const replayed = await replay(repo, source, onto.sha, hooks, folder, since);
    if (replayed.stoppedAt) throw await conflictOf(branch, onto, replayed);
    if (replayed.failure !== undefined) throw cannotRebase(source, onto, replayed.failure);
    const tip = replayed.head;
    await assertKeepsWhatMergesAdded(repo, {
      commits: await commitsBetween(git, since, head),
      head,
      onto,
      result: tip,
    });
    noteRewrite(repo, { branch, commits: await git.lines(["rev-list", `${onto.sha}..${head}`, "--"]), into: tip });
    await repo.refresh();
    if (repo.worktreeOf(branch)) throw new WtError(`${branch} was checked out meanwhile`, "Run the command again.");
    host.signal?.throwIfAborted();
    const reason = `rebase (finish): ${source.ref} onto ${onto.sha}`;
    await edit(journal, { reason, refs: [{ ref: source.ref, from: head, to: tip }] });
    host.report({ kind: "success", message: `Rebased ${branch} onto ${onto.name}` });
    if (replayed.rewritten) await hooks.runOrWarn("post-rewrite", { args: ["rebase"], input: replayed.rewritten });
    return tip;
  } finally {
    if (journal.isSettled) discardTree(folder);
  }
}
