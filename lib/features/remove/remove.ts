import type { Session } from "../../config/session.ts";
import { Hooks } from "../../hooks/hooks.ts";
import { journaled } from "../../safety/operation.ts";
import { expectedFailure, UsageError, type WtError } from "../../system/errors.ts";
import { someOf } from "../../system/text.ts";
import { expandShortcut, type Named, requireNamed } from "../../worktrees/names.ts";
import { REMOVAL_HOOKS, removeNamed, type RemoveResult } from "./carry_out.ts";

/** How to remove. */
export interface RemoveOptions {
  /** Remove a worktree that holds uncommitted work. */
  force?: boolean;
  /** Delete a branch that is not integrated. */
  forceDelete?: boolean;
  /** Whether to delete branches at all. Default: the `remove.delete-branch` setting. */
  deleteBranch?: boolean;
  /** Delete the files before returning, not in the background. */
  foreground?: boolean;
  /** First end the processes that work under the worktree and have no terminal. */
  reap?: boolean;
  /** Whether hooks run. Default: they do. */
  hooks?: boolean;
  /** Decide and report, but change nothing. */
  dryRun?: boolean;
}

/** What a removal of several names did. One refusal does not stop the others. */
export interface RemoveReport {
  /** What was removed, in order. */
  removed: RemoveResult[];
  /** The names that were refused, and why. */
  refused: { name: string; error: WtError }[];
}

/** Removes worktrees, and each one's branch if it is integrated. With no names, the current worktree. */
export async function remove(
  session: Session,
  names: readonly string[],
  options: RemoveOptions = {},
): Promise<RemoveReport> {
  const { config, current } = session;
  config.assertValid();
  if (options.forceDelete && options.deleteBranch === false) {
    throw new UsageError("-D and --no-delete-branch contradict each other", "Leave one of them out.");
  }
  const request = {
    ...options,
    deleteBranch: options.deleteBranch ?? (options.forceDelete || config.get("remove.delete-branch")),
  };
  const report: RemoveReport = { removed: [], refused: [] };
  const refuse = (name: string) => (error: unknown): void =>
    void report.refused.push({ name, error: expectedFailure(error) });
  // An empty name usually comes from an unset variable in a script, so nothing else on that line is trusted.
  for (const name of names.filter((name) => name.trim() === "")) await expandShortcut(session, name);

  const subjects = new Map<string | undefined, { name: string; named: Named }>();
  for (const name of names.length > 0 ? names : ["@"]) {
    await requireNamed(session, name).then(
      (named) => subjects.set(named.worktree?.path ?? named.branch, { name, named }),
      refuse(name),
    );
  }
  const runsHooks = options.hooks !== false && !options.dryRun &&
    [...subjects.values()].some(({ named }) => named.worktree && !named.worktree.main);
  const hooks = await Hooks.approve(session, { types: runsHooks ? REMOVAL_HOOKS : [] });
  const isCurrent = ({ named }: { named: Named }): number =>
    Number(named.worktree !== undefined && named.worktree.path === current?.path);
  const ordered = [...subjects.values()].sort((a, b) => isCurrent(a) - isCurrent(b));
  const summary = `remove ${someOf(ordered.map(({ named }) => named.branch ?? named.worktree?.path ?? ""))}`;
  await journaled(session, summary, async (journal) => {
    for (const { name, named } of ordered) {
      await removeNamed(session, named, request, { hooks, journal }).then(
        (result) => report.removed.push(result),
        refuse(name),
      );
    }
  }, { foreground: options.foreground });
  return report;
}
