// Moves of a branch or of a HEAD, with the files that go with them.
import { GitHooks } from "../../git/git_hooks.ts";
import { HEADS } from "../../git/refs.ts";
import { assertIdle, requireRegistration } from "../../git/registration.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { WtError } from "../../system/errors.ts";
import type { Journal } from "../journal.ts";
import { edit } from "./edit.ts";
import { checkingOut } from "./edit_request.ts";

/** Fast-forwards a branch and the worktrees that have it. Uncommitted work there stays, or refuses the move. */
export async function advanceBranch(
  journal: Journal,
  move: { ref: string; from: string; to: string },
  holders: readonly Worktree[],
  reason: string,
): Promise<void> {
  const { repo } = journal.session;
  for (const holder of holders) {
    requireRegistration(repo, holder);
    assertIdle(repo, holder);
  }
  const worktrees = await Promise.all(
    holders.map((each) => checkingOut(repo.git, { ...each, head: move.from }, move.to)),
  );
  await edit(journal, { reason, refs: [move], losesNoCommits: true, worktrees });
}

/** Checks a branch out, though another worktree may still be on it. Refreshes `repo`. */
export async function switchBranch(journal: Journal, worktree: Worktree, branch: string): Promise<void> {
  const { repo } = journal.session;
  const head = (await repo.refs()).get(HEADS + branch)?.sha;
  if (head === undefined) {
    throw new WtError(`The branch ${branch} is gone`, "See what is left with `wt list --branches`.");
  }
  const reason = `checkout: moving from ${worktree.branch} to ${branch}`;
  await edit(journal, { reason, worktrees: [await checkingOut(repo.git, worktree, head, branch)] });
  await repo.refresh();
  await (await GitHooks.of(repo, worktree)).runOrWarn("post-checkout", { args: [worktree.head ?? head, head, "1"] });
}
