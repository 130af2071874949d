import { fingerprintWork, NOTHING_UNCOMMITTED } from "../../git/fingerprint.ts";
import { commitOf } from "../../git/refs.ts";
import type { Repo } from "../../git/repository.ts";
import type { ScratchStore } from "../../git/scratch.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { spellOperation, wayOut, type Worktree } from "../../git/worktrees.ts";
import { lazy } from "../../system/async.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { exists } from "../../system/files.ts";
import { join } from "../../system/path.ts";
import { command } from "../../system/text.ts";
import type { Subject } from "../../worktrees/subjects.ts";
import type { Unchecked } from "./report.ts";

/** A subject's work, committed or not. */
export interface Side {
  name: string;
  head: string;
  /** The same whenever the history and the content are. */
  id: string;
  /** A commit that holds all of the work, made on first use. */
  commit(): Promise<string>;
  /** The worktree changed while it was being read, so the commit is not what `id` names. */
  unsettled?: boolean;
}

function committedSide(name: string, head: string, commit: string = head): Side {
  return { name, head, id: commit, commit: () => Promise.resolve(commit) };
}

/** Halfway through an operation, the files are neither the old work nor the new. */
function assertReadable(repo: Repo, worktree: Worktree): void {
  if (worktree.prunable !== undefined || !exists(join(worktree.path, ".git"))) {
    throw new WtError(
      `its worktree is missing from ${repo.host.showPath(worktree.path)}`,
      `If it was moved, run \`git worktree repair <new path>\`. If it is gone, run ${command`wt remove --no-delete-branch ${worktree.path}`}.`,
    );
  }
  const operation = repo.pausedIn(worktree);
  if (!operation) return;
  throw new WtError(
    `a ${spellOperation(operation)} is in progress there`,
    `Finish it, or run \`git ${wayOut(operation)}\` there.`,
  );
}

async function worktreeSide(
  repo: Repo,
  scratch: ScratchStore,
  { name, head, worktree }: { name: string; head: string; worktree: Worktree },
): Promise<Side> {
  assertReadable(repo, worktree);
  const git = repo.git.at(worktree.path);
  const commitWork = async (): Promise<string> => scratch.commit(await snapshotTree(repo, worktree, scratch), head);
  const fingerprint = await fingerprintWork(git);
  if (fingerprint === NOTHING_UNCOMMITTED) return committedSide(name, head);
  if (fingerprint === undefined) return committedSide(name, head, await commitWork());
  const side: Side = {
    name,
    head,
    id: `${head}+${fingerprint}`,
    commit: lazy(async () => {
      const commit = await commitWork();
      side.unsettled = await fingerprintWork(git) !== fingerprint || await commitOf(git, "HEAD") !== head;
      return commit;
    }),
  };
  return side;
}

/** A worktree that cannot be read stands for its commits, and is noted in `unchecked`. */
export async function readSide(
  repo: Repo,
  scratch: ScratchStore,
  { name, tip, worktree }: Subject,
): Promise<{ side?: Side; unchecked?: Unchecked }> {
  if (tip === undefined) {
    return { unchecked: { name, reason: "it has no commits yet", hint: "Make the first one with `git commit`." } };
  }
  if (!worktree) return { side: committedSide(name, tip) };
  try {
    return { side: await worktreeSide(repo, scratch, { name, head: tip, worktree }) };
  } catch (error) {
    const { message, hint } = expectedFailure(error);
    if (!await commitOf(repo.git, tip)) return { unchecked: { name, reason: message, hint } };
    const reason = `only its commits count, since ${message}`;
    return { side: committedSide(name, tip), unchecked: { name, reason, hint } };
  }
}
