import { assertNoAgentAtWork } from "../../agents/guard.ts";
import type { Session } from "../../config/session.ts";
import { worktreePathFor } from "../../config/worktree_path.ts";
import { branchFolding, differInSpelling } from "../../git/branch_clash.ts";
import { findDefaultBranch } from "../../git/default_branch.ts";
import { assertMovable, isPlaceOf } from "../../git/move_worktree.ts";
import { shortName } from "../../git/refs.ts";
import { assertIdle } from "../../git/registration.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { Hooks } from "../../hooks/hooks.ts";
import type { Journal } from "../../safety/journal.ts";
import { journaled } from "../../safety/operation.ts";
import { moveWorktree } from "../../safety/steps/relocation.ts";
import { renameRecorded } from "../../safety/steps/renaming.ts";
import { forgetBranch } from "../../safety/steps/settings.ts";
import { WtError } from "../../system/errors.ts";
import { uniqueSuffix } from "../../system/files.ts";
import { command } from "../../system/text.ts";
import { assertBranchNameIsFree } from "../../worktrees/destination.ts";
import { assertPresent, type Named, noCommitsYet, requireNamed, trimSlash } from "../../worktrees/names.ts";
import { goTo } from "../../worktrees/navigation.ts";

/** What to rename. */
export interface RenameOptions {
  /** The branch or its worktree. Default: the current one. */
  branch?: string;
}

/** What a renaming did, as `wt rename --format=json` prints it. */
export interface RenameResult {
  /** The new name. */
  branch: string;
  /** The name that it had. */
  old_branch: string;
  /** Where its worktree is now; `null` if it has none. */
  path: string | null;
  /** Where its worktree was. */
  old_path: string | null;
}

interface RenamePlan {
  from: string;
  to: string;
  tip: string;
  /** Where its worktree goes, if that moves. */
  folder?: string;
}

/** What is renamed only in its spelling would be in its own way, so it passes through a name with this in it. */
const PASSING = "wt-renaming";

async function planRename(session: Session, { worktree, branch: from }: Named, to: string): Promise<RenamePlan> {
  const { repo, config, host } = session;
  if (from === undefined) {
    throw new WtError(
      `The worktree at ${host.showPath(worktree?.path ?? "")} has no branch to rename`,
      `Give it one there with ${command`git switch --create ${to}`}.`,
    );
  }
  if (from === to) {
    throw new WtError(`The branch is already named ${to}`, "Give the new name last: `wt rename [old] <new>`.");
  }
  if (from === await findDefaultBranch(repo)) {
    throw new WtError(
      `${from} is the default branch`,
      `To rename it, run ${command`git branch --move ${from} ${to}`} and ${command`wt config state default-branch set ${to}`}.`,
    );
  }
  const tip = (await repo.refs()).branch(from)?.sha;
  if (!tip) throw noCommitsYet(from);
  await assertBranchNameIsFree(repo, to, from);
  if (!worktree) return { from, to, tip };
  assertPresent(session, worktree);
  assertIdle(repo, worktree);
  await assertNoAgentAtWork(repo, worktree);
  if (worktree.main) return { from, to, tip };
  const hooks = await Hooks.approve(session, { types: [], settings: ["worktree-path"] });
  const path = await worktreePathFor(repo, hooks.projectValue("worktree-path") ?? config.get("worktree-path"), to);
  if (path === worktree.path) return { from, to, tip };
  assertMovable(repo, worktree, isPlaceOf(worktree, path) ? `${path}.${PASSING}` : path);
  return { from, to, tip, folder: path };
}

async function moveFolder(journal: Journal, worktree: Worktree, folder: string): Promise<void> {
  if (!isPlaceOf(worktree, folder)) return await moveWorktree(journal, worktree, folder);
  const path = `${folder}.${PASSING}`;
  await moveWorktree(journal, worktree, path);
  await moveWorktree(journal, { ...worktree, path }, folder);
}

async function moveBranch(journal: Journal, from: string, to: string, tip: string): Promise<void> {
  if (!differInSpelling(from, to, branchFolding(journal.session.repo))) {
    return await renameRecorded(journal, from, to, tip);
  }
  const passing = `${PASSING}-${uniqueSuffix()}`;
  await renameRecorded(journal, from, passing, tip);
  await renameRecorded(journal, passing, to, tip);
}

/** Renames a branch, with its marker, vars and upstream, and moves its worktree to where the new name puts it. */
export async function rename(session: Session, newName: string, options: RenameOptions = {}): Promise<RenameResult> {
  const { repo, config, host } = session;
  config.assertValid();
  const named = await requireNamed(session, options.branch ?? "@");
  const { from, to, tip, folder } = await planRename(session, named, trimSlash(newName));
  const upstream = (await repo.refs()).upstreamOf(from);
  const oldPath = named.worktree?.path ?? null;
  await journaled(session, `rename ${from} to ${to}`, async (journal) => {
    // A deleted branch of that name may have left settings behind.
    await forgetBranch(journal, to);
    if (folder && named.worktree) await moveFolder(journal, named.worktree, folder);
    await moveBranch(journal, from, to, tip);
    if (folder && oldPath === session.current?.path) goTo(session, folder);
    host.report({
      kind: "success",
      message: `Renamed ${from} to ${to}${folder ? `, and moved its worktree to ${host.showPath(folder)}` : ""}`,
      hint: upstream && `It still tracks ${shortName(upstream.name)}.`,
    });
  }, { atomic: true });
  return { branch: to, old_branch: from, path: folder ?? oldPath, old_path: oldPath };
}
