import type { Session } from "../../../config/session.ts";
import { openBranchSource } from "../../../landing/source.ts";
import { forkPoint } from "../../../landing/target.ts";
import { resolveRevision } from "../../../worktrees/names.ts";
import { type CommitOptions, type CommitResult, commitStep } from "../commit/commit_step.ts";
import { assertUsableMessage } from "../commit/commit_work.ts";

/** How to squash. */
export interface SquashOptions extends CommitOptions {
  /** The branch or commit to measure against. Default: the default branch. */
  target?: string;
}

/** What a squash did. After a preview, what it would do. */
export interface SquashResult extends CommitResult {
  /** What the branch was measured against. */
  target: string;
  /** What there was to do. `no_net_changes` means that the commits cancelled out, and the branch has none left. */
  outcome: "squashed" | "no_commits_ahead" | "already_single_commit" | "no_net_changes";
}

/** Folds the branch's own commits and its uncommitted work into one commit. */
export async function squash(session: Session, options: SquashOptions = {}): Promise<SquashResult> {
  assertUsableMessage(options.message);
  const source = await openBranchSource(session, options.branch);
  // `HEAD~3` means the worktree that is being squashed.
  const { name, sha } = await resolveRevision({ ...session, current: source.worktree }, options.target ?? "^");
  const squashSince = await forkPoint(session, source, { branch: name, sha });
  const result = await commitStep(session, source, options, { squashSince, target: name });
  if (!result.committed && !result.squashed) {
    const count = squashSince === source.head ? "no commits" : "only one commit";
    session.host.report({ kind: "info", message: `Nothing to squash: ${source.branch} has ${count} since ${name}` });
  }
  const idle = squashSince === source.head ? "no_commits_ahead" : "already_single_commit";
  const outcome = !result.committed && !result.squashed
    ? idle
    : result.commit === squashSince
    ? "no_net_changes"
    : "squashed";
  return { ...result, target: name, outcome };
}
