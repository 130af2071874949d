import type { Session } from "../../config/session.ts";
import { isStale } from "../../git/registration.ts";
import { Hooks } from "../../hooks/hooks.ts";
import { journaled } from "../../safety/operation.ts";
import { expectedFailure, UsageError, WtError } from "../../system/errors.ts";
import { command, someOf } from "../../system/text.ts";
import { expandShortcut, type Named, requireNamed } from "../../worktrees/names.ts";
import { hooksOfRemoval, removeNamed, type RemoveResult } from "./carry_out.ts";
import { detachedInPlaceOf } from "./detached.ts";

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

function deletesBranches({ config }: Session, { forceDelete, deleteBranch }: RemoveOptions): boolean {
  const strict = config.follows("exit-codes");
  const deletes = deleteBranch ?? ((forceDelete && !strict) || config.get("remove.delete-branch"));
  if (deletes || !forceDelete) return deletes;
  if (deleteBranch === undefined) {
    throw new WtError("-D and remove.delete-branch = false contradict each other", "Add --delete-branch.");
  }
  const [message, hint] = ["-D and --no-delete-branch contradict each other", "Leave one of them out."];
  throw strict ? new WtError(message, hint) : new UsageError(message, hint);
}

/** Whoever names the branch of a worktree that has since been detached means the worktree, which would stay. */
async function assertNotDetached(session: Session, named: Named, alsoGoing: (path: string) => boolean): Promise<void> {
  const { path } = await detachedInPlaceOf(session, named) ?? {};
  if (path === undefined || alsoGoing(path)) return;
  const { branch = "" } = named;
  throw new WtError(
    `The worktree at ${session.host.showPath(path)} is detached, and no longer has ${branch}`,
    `Remove both with ${command`wt remove ${path} ${branch}`}, or the branch alone with -D.`,
  );
}

/** The current worktree goes last. Worktrunk also takes the other worktrees before what is only a branch. */
function turnOf({ config, current }: Session, { worktree }: Named): number {
  if (worktree && worktree.path === current?.path) return 2;
  return Number(config.follows("json-shapes") && (!worktree || isStale(worktree)));
}

/** Removes worktrees, and each one's branch if it is integrated. With no names, the current worktree. */
export async function remove(
  session: Session,
  names: readonly string[],
  options: RemoveOptions = {},
): Promise<RemoveReport> {
  const { config } = session;
  config.assertValid();
  const request = { ...options, deleteBranch: deletesBranches(session, options) };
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
  for (const [key, { name, named }] of options.forceDelete || config.follows("exit-codes") ? [] : subjects) {
    await assertNotDetached(session, named, (path) => subjects.has(path)).catch((error) => {
      refuse(name)(error);
      subjects.delete(key);
    });
  }
  const ordered = [...subjects.values()].sort((a, b) => turnOf(session, a.named) - turnOf(session, b.named));
  const types = new Set(ordered.flatMap(({ named }) => hooksOfRemoval(session, named.worktree)));
  const hooks = await Hooks.approve(session, { types: options.hooks === false || options.dryRun ? [] : [...types] });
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
