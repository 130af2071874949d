import type { Session } from "../../../config/session.ts";
import { nameOf } from "../../../git/worktrees.ts";
import { openSource } from "../../../landing/source.ts";
import { WtError } from "../../../system/errors.ts";
import { type CommitOptions, type CommitResult, commitStep } from "./commit_step.ts";
import { assertUsableMessage } from "./commit_work.ts";

/** Stages and commits, also on an unborn branch or a detached HEAD. Having nothing to commit is an error. */
export async function commit(session: Session, options: CommitOptions = {}): Promise<CommitResult> {
  assertUsableMessage(options.message);
  const source = await openSource(session, options.branch);
  const result = await commitStep(session, source, options);
  if (result.committed || result.prompt !== undefined) return result;
  throw new WtError(
    `There is nothing to commit in ${nameOf(source.worktree)}`,
    source.changes.length > 0
      ? "See the changes with `git status`; --stage=all takes all that git can stage."
      : "Change a file first, or name another worktree with --branch.",
  );
}
