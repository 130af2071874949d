import type { Session } from "../config/session.ts";
import { inspectWorktree } from "../git/inspect.ts";
import { assertIdle, requireRegistration } from "../git/registration.ts";
import { pathsOf } from "../git/status.ts";
import { nameOf, type Worktree } from "../git/worktrees.ts";
import { WtError } from "../system/errors.ts";
import { join } from "../system/path.ts";
import { someOf } from "../system/text.ts";
import { assertPresent } from "./names.ts";

/** Refuses a worktree that is missing, replaced by another folder, or in the middle of an operation. */
export function assertAtRest(session: Session, worktree: Worktree): void {
  assertPresent(session, worktree);
  requireRegistration(session.repo, worktree);
  assertIdle(session.repo, worktree);
}

/** Refuses uncommitted work, hidden edits included, and returns the ignored paths. Nested worktrees are not work. */
export async function requireClean({ repo }: Session, worktree: Worktree, remedy: string): Promise<string[]> {
  const { changes, ignored } = await inspectWorktree(repo, worktree);
  const own = changes.filter(({ kind, path }) => kind !== "untracked" || !repo.worktreeAt(join(worktree.path, path)));
  if (own.length === 0) return ignored.map((path) => path.replace(/\/$/, ""));
  throw new WtError(`The worktree of ${nameOf(worktree)} has uncommitted changes: ${someOf(pathsOf(own))}`, remedy);
}
