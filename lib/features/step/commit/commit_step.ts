// What `wt step commit` and `wt step squash` share.
import { type Session, sessionFor } from "../../../config/session.ts";
import { withIndexCopy } from "../../../git/index_file.ts";
import { ScratchStore } from "../../../git/scratch.ts";
import { nameOf } from "../../../git/worktrees.ts";
import { Hooks } from "../../../hooks/hooks.ts";
import { changesToCommit, type Source } from "../../../landing/source.ts";
import type { Journal } from "../../../safety/journal.ts";
import { journaled } from "../../../safety/operation.ts";
import {
  COMMIT_HOOKS,
  commitOccasion,
  type CommitOutcome,
  type CommitRequest,
  commitsToSquash,
  commitWork,
  reachesHooks,
  stagedPaths,
} from "./commit_work.ts";
import { type Draft, GUIDANCE } from "./draft.ts";
import { stage } from "./draft_index.ts";
import { promptFor, settingsForMessage, writeMessage } from "./message.ts";

/** How to commit. */
export interface CommitOptions {
  /** The worktree to commit in. Default: the one that the repository was opened in. */
  branch?: string;
  /** Which uncommitted changes go in. Default: the `commit.stage` setting. */
  stage?: "all" | "tracked" | "none";
  /** The commit message. Default: a generated one. */
  message?: string;
  /** Whether hooks run. Default: they do. */
  hooks?: boolean;
  /** Return the prompt and change nothing. */
  showPrompt?: boolean;
  /** Return the prompt and the message, and change nothing. */
  dryRun?: boolean;
}

/** What a commit did. After a preview, what it would do. */
export interface CommitResult {
  /** The branch, or `null` when detached. */
  branch: string | null;
  /** Uncommitted work went into the commit. */
  committed: boolean;
  /** Earlier commits were folded into it. */
  squashed: boolean;
  /** Which uncommitted changes it took. */
  stage_mode: "all" | "tracked" | "none";
  /** The tip afterwards. A preview has none. */
  commit?: string;
  /** The commit message. */
  message?: string;
  /** What the LLM command is asked. Only a preview has it. */
  prompt?: string;
}

type Range = Pick<CommitRequest, "squashSince" | "target">;
type Preview = Omit<CommitResult, "branch" | "commit" | "stage_mode">;

/** Stages into copies of the index and the object store. Runs no hook, and asks for no approval. */
async function preview(session: Session, source: Source, options: CommitOptions, range: Range): Promise<Preview> {
  const { repo, config } = session;
  const commits = await commitsToSquash(source, range.squashSince);
  using objects = new ScratchStore(repo);
  return await withIndexCopy(repo, source.worktree, async (copy) => {
    const git = copy.withEnv(objects.env());
    const isAsStaged = options.showPrompt && config.follows("messages");
    await stage(git, isAsStaged ? "none" : options.stage ?? config.get("commit.stage"));
    const staged = await stagedPaths(session, git, source.worktree.head);
    const isIdle = staged.length === 0 && commits.length <= 1;
    if (isIdle && !config.follows("exit-codes")) return { committed: false, squashed: false };
    const guidance = await (await import("../../../hooks/gate.ts")).approvedValue(session, GUIDANCE);
    const draft: Draft = { ...range, git, worktree: source.worktree, commits, staged, guidance };
    const asks = options.showPrompt || options.message === undefined;
    const prompt = asks ? await promptFor(session, draft) : undefined;
    const message = options.dryRun ? options.message ?? await writeMessage(session, draft, prompt) : undefined;
    return { committed: staged.length > 0, squashed: !isIdle && commits.length > 0, prompt, message };
  });
}

async function carryOut(
  session: Session,
  source: Source,
  options: CommitOptions,
  range: Range,
): Promise<CommitOutcome> {
  const mode = options.stage ?? session.config.get("commit.stage");
  const commits = await commitsToSquash(source, range.squashSince);
  const idle = !reachesHooks(session, changesToCommit(source.changes, mode).length, commits.length);
  const hooks = idle ? Hooks.none(session) : await Hooks.approve(session, {
    types: options.hooks === false ? [] : COMMIT_HOOKS,
    settings: settingsForMessage(session, options.message),
  });
  const summary = `${range.squashSince ? "squash" : "commit in"} ${nameOf(source.worktree)}`;
  const request = { ...range, commits, stage: mode, message: options.message, hooks };
  const commit = (journal: Journal): Promise<CommitOutcome> => commitWork(session, source, { ...request, journal });
  const outcome = await journaled(session, summary, commit);
  if ((outcome.committed || outcome.squashed) && outcome.head !== range.squashSince) {
    const worktree = { ...source.worktree, head: outcome.head };
    await hooks.start(["post-commit"], commitOccasion(session, { ...source, worktree }, range.target));
  }
  return outcome;
}

export async function commitStep(
  session: Session,
  source: Source,
  options: CommitOptions,
  range: Range = {},
): Promise<CommitResult> {
  const isPreview = options.showPrompt || options.dryRun;
  session = await sessionFor(session, source.worktree);
  const about = {
    branch: source.worktree.branch ?? null,
    stage_mode: options.stage ?? session.config.get("commit.stage"),
  };
  if (isPreview) return { ...about, ...await preview(session, source, options, range) };
  const { head, ...outcome } = await carryOut(session, source, options, range);
  return { ...about, ...outcome, commit: head };
}
