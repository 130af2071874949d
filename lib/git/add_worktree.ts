import { ignoringSystemErrors } from "../system/checked_file.ts";
import { WtError } from "../system/errors.ts";
import { uniqueSuffix } from "../system/files.ts";
import { reportOutput } from "../system/host.ts";
import { TransientLock } from "../system/lock.ts";
import { command } from "../system/text.ts";
import { dropMisspeltFolders } from "./branch_clash.ts";
import { NO_SUBMODULES } from "./checkout.ts";
import { emptyTree } from "./diff.ts";
import { GitError } from "./git.ts";
import { commitOf, HEADS, moveRefs } from "./refs.ts";
import type { Repo } from "./repository.ts";

/** Git writes files one at a time unless it is told otherwise. More than eight gain nothing. */
const CHECKOUT_WORKERS = String(Math.min(navigator.hardwareConcurrency, 8));

export interface NewWorktree {
  path: string;
  branch: string;
  /** The commit to create the branch at; absent when the branch exists. */
  startAt?: string;
  /** The branch gets its first commit there. */
  unborn?: boolean;
}

/** `--orphan` needs git 2.42, so the worktree starts detached at an empty commit. */
async function addUnborn(repo: Repo, path: string, branch: string): Promise<void> {
  const git = repo.git.uninterruptible();
  const config = { "user.name": "wt", "user.email": "wt", "core.logAllRefUpdates": "false" };
  const start = await git.text(["commit-tree", "--no-gpg-sign", "-m", "wt", await emptyTree(git)], { config });
  await git.run(["worktree", "add", "--quiet", "--detach", "--no-checkout", "--", path, start], { config });
  await git.at(path).run(["symbolic-ref", "HEAD", HEADS + branch]);
}

/** Locked while git works. One that is there and free tells the next command of a death. */
function markAddition(repo: Repo, worktree: NewWorktree): TransientLock | undefined {
  const file = repo.statePath("adding", uniqueSuffix());
  let mark: TransientLock | undefined;
  ignoringSystemErrors(() => {
    mark = TransientLock.take(file);
    mark?.write(JSON.stringify({ version: 1, ...worktree }));
  });
  return mark;
}

/** `git worktree add`, leaving no half-made branch behind and saying what is left when it fails. */
export async function addWorktree(repo: Repo, { path, branch, startAt, unborn }: NewWorktree): Promise<void> {
  dropMisspeltFolders(repo, branch);
  if (unborn) return await addUnborn(repo, path, branch);
  const ref = HEADS + branch;
  // Creating the ref apart from the worktree makes it certain whose branch it is, and keeps git from setting an upstream.
  if (startAt) await moveRefs(repo.git, [{ ref, to: startAt }], "branch: Created by wt");
  const args = ["worktree", "add", "--quiet", "--", path, branch];
  const mark = markAddition(repo, { path, branch });
  try {
    const config = { ...NO_SUBMODULES, "checkout.workers": repo.config.get("checkout.workers") ?? CHECKOUT_WORKERS };
    const result = await repo.git.run(args, { config, mayLinger: true });
    reportOutput(repo.host, result.stderr);
  } catch (error) {
    await repo.refresh();
    if (repo.worktreeAt(path)?.branch === branch && error instanceof GitError) {
      if (/^fatal: .*already/m.test(error.result.stderr)) {
        throw new WtError(
          `Someone else has just made the worktree for ${branch}`,
          `Enter it with ${command`wt switch ${branch}`}.`,
        );
      }
      throw new WtError(
        `Created the worktree for ${branch}, but git's post-checkout hook failed: ${error.result.stderr.trim()}`,
        `Enter it with ${command`wt switch ${branch}`}, or drop it with ${command`wt remove ${branch}`}.`,
      );
    }
    const untouched = startAt && await commitOf(repo.git.uninterruptible(), ref) === startAt;
    if (untouched && !repo.worktreeOf(branch)) await moveRefs(repo.git, [{ ref, from: startAt }], "wt: not created");
    throw error;
  } finally {
    mark?.release();
  }
  await repo.rememberMainCheckout();
}
