import type { Session } from "../../../config/session.ts";
import type { HookType, StageMode } from "../../../config/settings.ts";
import { type Commit, readLog } from "../../../git/commits.ts";
import { emptyTree } from "../../../git/diff.ts";
import type { Git } from "../../../git/git.ts";
import { GitHooks } from "../../../git/git_hooks.ts";
import { abbreviate, commitOf, type RefMove } from "../../../git/refs.ts";
import { nameOf } from "../../../git/worktrees.ts";
import type { Occasion } from "../../../hooks/hooks.ts";
import type { Operation } from "../../../landing/operation.ts";
import { noteRewrite } from "../../../git/stacks/rewrites.ts";
import {
  assertMayRewrite,
  assertSoleHolder,
  changesToCommit,
  settledChanges,
  type Source,
  stillAt,
} from "../../../landing/source.ts";
import { makeRoomForBackup } from "../../../safety/backup.ts";
import { rollBackFrom } from "../../../safety/operation.ts";
import { edit } from "../../../safety/steps/edit.ts";
import { keepingCopies } from "../../../safety/steps/safekeeping.ts";
import { allFinished } from "../../../system/async.ts";
import { expectedFailure, UsageError, WtError } from "../../../system/errors.ts";
import { plural, someOf } from "../../../system/text.ts";
import { commitTree, HOOKS_BEFORE_COMMIT, passGitHooks, tidied } from "./commit_object.ts";
import { GUIDANCE } from "./draft.ts";
import { type DraftIndex, stage, withDraftIndex, writeTree } from "./draft_index.ts";
import { writeMessage } from "./message.ts";
import { passPostCommit } from "./post_commit.ts";

export const COMMIT_HOOKS: readonly HookType[] = ["pre-commit", "post-commit"];

export interface CommitRequest extends Operation {
  stage: StageMode;
  message?: string;
  /** Fold every commit after this one into the new commit. */
  squashSince?: string;
  /** Those commits, if the caller has read them already. */
  commits?: Commit[];
  /** The branch that the work is meant for. */
  target?: string;
}

export interface CommitOutcome {
  /** Uncommitted work went into a commit. */
  committed: boolean;
  squashed: boolean;
  head?: string;
  message?: string;
}

export function assertUsableMessage(message: string | undefined): void {
  if (message?.trim() === "") {
    throw new UsageError("The commit message is empty", "Give one, or leave out -m to have it written.");
  }
}

export async function stagedPaths({ config }: Session, git: Git, since: string | undefined): Promise<string[]> {
  return git.fields([
    "diff-index",
    "--cached",
    "--ita-invisible-in-index",
    "--name-only",
    config.follows("messages") ? "--find-renames" : "--no-renames",
    "--ignore-submodules=none",
    "-z",
    since ?? await emptyTree(git),
    "--",
  ]);
}

export function commitsToSquash({ git, worktree }: Source, since: string | undefined): Promise<Commit[]> {
  return since === undefined || since === worktree.head
    ? Promise.resolve([])
    : readLog(git, [`${since}..${worktree.head}`]);
}

export function commitOccasion({ repo, config }: Session, { worktree }: Source, target: string | undefined): Occasion {
  const path = config.follows("hook-variables") ? undefined : repo.worktreeOf(target)?.path;
  return { subject: worktree, variables: { target, target_worktree_path: path } };
}

/** Whether `pre-commit` runs. It also gates a squash that finds its work done, in a single commit. */
export function reachesHooks({ config }: Session, changes: number, commits: number): boolean {
  return changes + commits > 0 || config.follows("idle-hooks");
}

/** The user's hook gets the real index, staged. Whatever it leaves is looked at again. */
async function runPreCommit(session: Session, source: Source, request: CommitRequest): Promise<void> {
  const { worktree } = source;
  const paths = await withDraftIndex(session.repo, worktree, async ({ git, edits }) => {
    await stage(git, request.stage);
    return edits(await writeTree(git));
  });
  if (paths.length > 0) {
    await edit(request.journal, { reason: "wt: stage", worktrees: [{ worktree, paths, yields: true }] });
  }
  const occasion = commitOccasion(session, source, request.target);
  const remedy = "Nothing was committed. Mend the cause, or add --no-hooks.";
  await keepingCopies(request.journal, source, () => request.hooks.run("pre-commit", occasion, remedy));
  await session.repo.refresh();
  await settledChanges(session, stillAt(session, worktree, "commit"));
}

/** The tip, with what is staged on top. */
async function backupOf(
  { git, worktree: { branch = "", head = "" } }: Source,
  staged: string | undefined,
): Promise<RefMove> {
  const message = `Staged work on ${branch}`;
  const [move, to] = await Promise.all([
    makeRoomForBackup(git, branch),
    staged === undefined ? head : git.text(["commit-tree", "--no-gpg-sign", "-p", head, "-m", message, staged]),
  ]);
  return { ...move, to };
}

function announce({ host }: Session, commits: number, files: number, result: string): void {
  const parts = [
    ...commits > 0 ? [plural(commits, "commit")] : [],
    ...files > 0 ? [`changes to ${plural(files, "file")}`] : [],
  ];
  host.report({
    kind: "success",
    message: `${commits > 0 ? "Squashed" : "Committed"} ${parts.join(" and ")} into ${result}`,
  });
}

async function assertMayCommit(session: Session, { worktree }: Source, commits: Commit[]): Promise<void> {
  assertSoleHolder(session, worktree);
  if (commits.length > 0) await assertMayRewrite(session, worktree.branch, "squashed");
}

/** Makes the commit apart, and then moves the branch and stages its files in one step. */
async function commitDraft(
  session: Session,
  source: Source,
  { commits, stages, ...request }: CommitRequest & { commits: Commit[]; stages: boolean },
  draft: DraftIndex,
): Promise<CommitOutcome> {
  const { repo, host } = session;
  const { worktree, ref } = source;
  const { head, branch } = worktree;
  const { squashSince, target } = request;
  if (stages) await stage(draft.git, request.stage);
  const staged = stages ? await stagedPaths(session, draft.git, head) : [];
  if (staged.length === 0 && commits.length <= 1) return { committed: false, squashed: false, head };

  await assertMayCommit(session, source, commits);
  const guidance = request.hooks.projectValue(GUIDANCE);
  const message = request.message ??
    await writeMessage(session, { git: draft.git, worktree, commits, staged, squashSince, target, guidance });
  host.report({ kind: "progress", message: "Committing" });
  const squashed = commits.length > 0;
  const parent = squashed ? squashSince : head;
  const gitHooks = await GitHooks.of(repo, worktree);
  const isHooked = HOOKS_BEFORE_COMMIT.some((name) => gitHooks.has(name));
  const pass = (): Promise<string> => passGitHooks(repo, gitHooks, { worktree, index: draft.file, parent, message });
  const final = isHooked ? await keepingCopies(request.journal, source, pass) : message;
  const tree = (!stages && !isHooked && commits[0]?.tree) || await writeTree(draft.git);
  const [paths, commit, parentTree, backup] = await allFinished([
    draft.edits(tree),
    commitTree(repo, source.git, tree, parent ? [parent] : [], tidied(final)),
    squashed && source.git.text(["rev-parse", `${parent}^{tree}`]),
    squashSince && head && branch ? backupOf(source, staged.length > 0 ? tree : undefined) : undefined,
  ]);
  // Commits that cancel each other out leave nothing to commit.
  const tip = parent && tree === parentTree ? parent : commit;
  host.signal?.throwIfAborted();
  if (branch && tip !== parent) noteRewrite(repo, { branch, commits: commits.map(({ sha }) => sha), into: tip });
  const subject = message.split("\n")[0];
  await edit(request.journal, {
    reason: `${squashed ? "wt: squash" : "commit"}: ${subject}`,
    refs: [...worktree.detached ? [] : [{ ref, from: head, to: tip }], ...backup ? [backup] : []],
    losesNoCommits: !squashed,
    marks: squashed && head ? { ORIG_HEAD: head } : {},
    worktrees: [{ worktree, becomes: { branch, head: tip }, paths, yields: true }],
  }).catch(async (error) => {
    expectedFailure(error);
    if (await commitOf(source.git, ref) === head) throw error;
    throw new WtError(
      `${nameOf(worktree)} got another commit meanwhile`,
      "That one stays, and wt made none. Run the command again.",
    );
  });
  announce(
    session,
    commits.length,
    staged.length,
    tip === parent ? "nothing, as they cancel out" : `${abbreviate(tip)}: ${subject}`,
  );
  const last = tip === parent ? tip : await passPostCommit(request.journal, source, gitHooks, tip);
  return { committed: staged.length > 0, squashed, head: last, message };
}

/** Stages and commits, folding earlier commits in if asked. After a failure, what it staged is unstaged again. */
export async function commitWork(session: Session, source: Source, request: CommitRequest): Promise<CommitOutcome> {
  const { worktree } = source;
  const { journal, hooks } = request;
  const commits = request.commits ?? await commitsToSquash(source, request.squashSince);
  const changes = changesToCommit(source.changes, request.stage);
  const isIdle = changes.length === 0 && commits.length <= 1;
  if (isIdle && !hooks.has("pre-commit")) return { committed: false, squashed: false, head: worktree.head };
  if (!isIdle) await assertMayCommit(session, source, commits);
  const added = changes.filter((change) => change.kind === "untracked").map(({ path }) => path);
  if (added.length > 0) {
    session.host.report({
      kind: "info",
      message: `Adding ${plural(added.length, "untracked file")}: ${someOf(added)}`,
    });
  }
  const first = journal.nextStep;
  try {
    if (hooks.has("pre-commit")) await runPreCommit(session, source, request);
    // A formatter's changes belong in the commit.
    const stages = changes.length > 0 || hooks.has("pre-commit");
    return await withDraftIndex(
      session.repo,
      worktree,
      (draft) => commitDraft(session, source, { ...request, commits, stages }, draft),
    );
  } catch (error) {
    await rollBackFrom(journal, first);
    throw error;
  }
}
