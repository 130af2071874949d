import type { Session } from "../../../config/session.ts";
import { collidingPaths, filesInTheWay } from "../../../git/checkout.ts";
import { changedPaths, emptyTree } from "../../../git/diff.ts";
import type { Git } from "../../../git/git.ts";
import { GitHooks } from "../../../git/git_hooks.ts";
import { unmergedPaths } from "../../../git/index_entries.ts";
import { commitOf, isAncestor, mergeBase } from "../../../git/refs.ts";
import { type Change, pathsOf } from "../../../git/status.ts";
import { noteRewrite } from "../../../git/stacks/rewrites.ts";
import { assertMayRewrite, assertSoleHolder, type BranchSource, settledChanges } from "../../../landing/source.ts";
import { lastReplaced } from "../../../git/stacks/stack.ts";
import { untrackedAmong } from "../../../landing/target.ts";
import type { Journal } from "../../../safety/journal.ts";
import { edit } from "../../../safety/steps/edit.ts";
import { checkingOut } from "../../../safety/steps/edit_request.ts";
import { discardTree } from "../../../system/copy.ts";
import { expectedFailure, WtError } from "../../../system/errors.ts";
import { foldingIn } from "../../../system/spelling.ts";
import { someOf } from "../../../system/text.ts";
import { assertKeepsWhatMergesAdded } from "./merge_commits.ts";
import { type Replay, replay } from "./scratch_rebase.ts";
import { pickOnly } from "./single_commit.ts";

export const MOST_FILES_NAMED = 50;

export interface Onto {
  name: string;
  sha: string;
}

/** A rebase of `head` has met a conflict. */
export class RebaseConflict extends WtError {
  constructor(message: string, hint: string, readonly files: string[], readonly head: string, readonly onto: string) {
    super(message, hint);
  }
}

/** Refuses when the rebase would write where files stay uncommitted. `committing` are about to be tracked. */
export async function assertRoomForRebase(
  session: Session,
  source: BranchSource,
  range: { base: string; onto: Onto },
  staying: readonly Change[],
  committing: readonly string[] = [],
): Promise<void> {
  const incoming = await changedPaths(source.git, range.base, range.onto.sha);
  const onDisk = filesInTheWay(source.worktree.path, incoming).filter((path) => !committing.includes(path));
  const blocked = new Set([
    ...collidingPaths(pathsOf(staying), incoming.map(({ path }) => path), foldingIn(source.worktree.path)),
    ...onDisk.length > 0 ? await untrackedAmong(session, source.worktree, onDisk) : [],
  ]);
  if (blocked.size === 0) return;
  throw new WtError(
    `Rebasing onto ${range.onto.name} would overwrite uncommitted or ignored files: ${someOf([...blocked])}`,
    "Commit them or move them away, then try again.",
  );
}

/** Commits that the target's upstream has already are not to be rewritten, so a branch that has them builds on those. */
export async function sparingPublished({ repo }: Session, source: BranchSource, onto: Onto): Promise<Onto> {
  const upstream = (await repo.refs()).upstreamOf(onto.name)?.sha;
  const shared = upstream && upstream !== onto.sha && await mergeBase(repo.git, upstream, source.head);
  return shared && await isAncestor(repo.git, onto.sha, shared) ? { ...onto, sha: shared } : onto;
}

/** Each commit, followed by its parents. */
export async function commitsBetween(git: Git, since: string, head: string): Promise<string[][]> {
  const lines = head === since ? [] : await git.lines(["rev-list", "--parents", `${since}..${head}`, "--"]);
  return lines.map((line) => line.split(" "));
}

export function cannotRebase({ branch }: BranchSource, onto: Onto, output: string): WtError {
  return new WtError(
    `Cannot rebase ${branch} onto ${onto.name}:\n${output}`,
    "The branch was not rebased. Mend the cause, then try again.",
  );
}

async function stopAtConflict(journal: Journal, source: BranchSource, onto: Onto, replayed: Replay): Promise<WtError> {
  const { session } = journal;
  const { git, worktree, head, branch } = source;
  const changes = await settledChanges(session, worktree);
  const base = await mergeBase(git, onto.sha, head) ?? await emptyTree(git);
  await assertRoomForRebase(session, source, { base, onto }, changes);
  const conflicts = await (await import("./paused_rebase.ts")).pauseIn(
    journal,
    { ...source, changes },
    onto.sha,
    replayed,
  );
  return new RebaseConflict(
    `Rebasing ${branch} onto ${onto.name} stopped${
      conflicts.length > 0 ? ` at a conflict in ${someOf(conflicts, MOST_FILES_NAMED)}` : `:\n${replayed.failure}`
    }`,
    `In ${
      session.host.showPath(worktree.path)
    }, resolve it, \`git add\` the files and run \`git rebase --continue\`; ` +
      "or go back with `wt undo`.",
    conflicts,
    head,
    onto.sha,
  );
}

async function declineConflict({ branch, head }: BranchSource, onto: Onto, { git }: Replay): Promise<WtError> {
  const files = await unmergedPaths(git);
  const message = `${branch} conflicts with ${onto.name} in ${someOf(files)}`;
  return new RebaseConflict(message, "The branch was not rebased.", files, head, onto.sha);
}

async function moveTo(journal: Journal, source: BranchSource, onto: Onto, tip: string): Promise<void> {
  const { git, worktree, head, ref, branch } = source;
  await edit(journal, {
    reason: `rebase (finish): ${ref} onto ${onto.sha}`,
    refs: worktree.detached ? [] : [{ ref, from: head, to: tip }],
    marks: { ORIG_HEAD: head },
    worktrees: [await checkingOut(git, { ...worktree, head }, tip)],
  }).catch(async (error) => {
    expectedFailure(error);
    if (await commitOf(git, ref) === head) throw error;
    throw new WtError(
      `${branch} got another commit while it was being rebased`,
      "It stays as it is now. Run the command again.",
    );
  });
}

/**
 * Rebases unless the branch already builds on `onto`, which with `flattens` means without merges. Returns its tip.
 * The commits are made elsewhere, and the worktree
 * changes once, at the end. A conflict leaves the rebase open, unless `pauses` is false.
 */
export async function rebaseOnto(
  journal: Journal,
  source: BranchSource,
  onto: Onto,
  { flattens, pauses = true }: { flattens: boolean; pauses?: boolean },
): Promise<string> {
  const { session } = journal;
  const { repo, host } = session;
  const { git, head, branch, worktree } = source;
  const ahead = await commitsBetween(git, onto.sha, head);
  const isStraight = !flattens || ahead.every((line) => line.length <= 2);
  if (head === onto.sha || (isStraight && ahead.some((line) => line.includes(onto.sha)))) return head;
  const since = await lastReplaced(repo, source, onto.sha);
  const commits = since ? await commitsBetween(git, since, head) : ahead;
  assertSoleHolder(session, worktree);
  if (commits.length > 0) await assertMayRewrite(session, branch, "rebased");
  host.report({ kind: "progress", message: `Rebasing onto ${onto.name}` });
  const hooks = await GitHooks.of(repo, worktree);
  const objection = await hooks.run("pre-rebase", { args: [onto.sha] });
  if (objection) throw cannotRebase(source, onto, `The pre-rebase hook refused: ${objection}`);
  const folder = journal.workshop();
  try {
    const picked = commits.length === 1 && !since ? await pickOnly(repo, source, onto.sha, hooks) : undefined;
    const replayed = commits.length > 0 && !picked
      ? await replay(repo, source, onto.sha, hooks, folder, since)
      : undefined;
    if (replayed?.failure !== undefined && !replayed.stoppedAt) throw cannotRebase(source, onto, replayed.failure);
    const tip = picked ?? replayed?.head ?? onto.sha;
    await assertKeepsWhatMergesAdded(repo, { commits, head, onto, result: replayed?.stoppedAt ? undefined : tip });
    host.signal?.throwIfAborted();
    if (replayed?.stoppedAt && !pauses) throw await declineConflict(source, onto, replayed);
    noteRewrite(repo, {
      branch,
      commits: ahead.map(([commit = ""]) => commit),
      into: replayed?.stoppedAt ? undefined : tip,
    });
    if (replayed?.stoppedAt) throw await stopAtConflict(journal, source, onto, replayed);
    await moveTo(journal, source, onto, tip);
    host.report({ kind: "success", message: `Rebased ${branch} onto ${onto.name}` });
    await hooks.runOrWarn("post-checkout", { args: [head, tip, "1"] });
    const input = picked ? `${head} ${picked}\n` : replayed?.rewritten;
    if (input) await hooks.runOrWarn("post-rewrite", { args: ["rebase"], input });
    return tip;
  } finally {
    if (journal.isSettled) discardTree(folder);
  }
}
