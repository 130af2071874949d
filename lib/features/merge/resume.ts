// `wt merge --continue` and `--abort`.
import { assertNoAgentAtWork } from "../../agents/guard.ts";
import type { Session } from "../../config/session.ts";
import { rebasedHead } from "../../git/merge_note.ts";
import { abbreviate, HEADS, isAncestor } from "../../git/refs.ts";
import { nameOf, type Worktree } from "../../git/worktrees.ts";
import { journaled } from "../../safety/operation.ts";
import { hasRecord } from "../../safety/record.ts";
import { recordFinishedRebase } from "../../safety/steps/finished_rebase.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { someOf } from "../../system/text.ts";
import { requireWorktree, withPrefix } from "../../worktrees/names.ts";
import { undo } from "../undo/undo.ts";
import { mergePlanned, type MergeResult } from "./merge.ts";
import { planMerge } from "./plan.ts";
import { rescueResolution } from "./rescue.ts";
import { finishRebase } from "./resolution.ts";
import { forgetStop, stoppedIn, type StoppedMerge } from "./stopped.ts";

/** Which stopped merge. */
export interface ResumeOptions {
  /** Default: the one in the current worktree, or else the only one that is stopped at a conflict. */
  branch?: string;
}

/** What `wt merge --abort --format=json` prints. */
export interface AbortResult {
  /** The branch that is as it was before its merge. */
  branch: string;
  /** The branch that it was to land on. */
  target: string;
  /** The ref that keeps what had been edited since the conflict, if anything had. */
  kept_at: string | null;
}

type Conflict = NonNullable<StoppedMerge["conflict"]>;

function isPausedAt({ repo }: Session, worktree: Worktree, { head }: Conflict): boolean {
  return rebasedHead(repo, worktree) === head;
}

async function findStopped(session: Session, name: string | undefined): Promise<[Worktree, StoppedMerge]> {
  const { repo, current } = session;
  session.config.assertValid();
  const named = name === undefined ? undefined : await requireWorktree(session, await withPrefix(session, name));
  const paused = repo.worktrees.filter((each) => !named && repo.pausedIn(each) && stoppedIn(repo, each));
  const worktree = named ??
    (current && stoppedIn(repo, current) ? current : paused.length === 1 ? paused[0] : undefined);
  const stopped = worktree && stoppedIn(repo, worktree);
  if (stopped) {
    await assertNoAgentAtWork(repo, worktree);
    return [worktree, stopped];
  }
  if (paused.length > 1) {
    throw new WtError(`Several merges have stopped: ${someOf(paused.map(nameOf))}`, "Name one with --branch.");
  }
  throw new WtError(
    `No merge has stopped${named ? ` in the worktree of ${nameOf(named)}` : ""}`,
    "Start one with `wt merge`.",
  );
}

/** For a part of the work that neither asks nor announces itself. */
function hushed(session: Session): Session {
  const { host } = session;
  const report: typeof host.report = (report) => report.kind === "warning" ? host.report(report) : undefined;
  return { ...session, host: { report, signal: host.signal, showPath: (path) => host.showPath(path) } };
}

/** Brings the record up to date with a rebase that has been finished or abandoned, here or with git. */
async function catchUp(session: Session, branch: string, { record, head, onto }: Conflict): Promise<void> {
  const { repo } = session;
  if (!hasRecord(repo, record)) return;
  const tip = (await repo.refs()).branch(branch)?.sha;
  // Commits that were made after an abandoned rebase are the user's own, and no undo takes them.
  const to = tip && await isAncestor(repo.git, onto, tip) ? tip : head;
  const move = { ref: HEADS + branch, from: head, to };
  await journaled(hushed(session), "", (journal) => recordFinishedRebase(journal, move), { resumes: record });
}

/** Goes on to the end of a merge that has stopped, with the options that it was started with. */
export async function continueMerge(session: Session, options: ResumeOptions = {}): Promise<MergeResult> {
  const [worktree, stopped] = await findStopped(session, options.branch);
  const { choices, conflict } = stopped;
  if (conflict && isPausedAt(session, worktree, conflict)) await finishRebase(session, worktree, stopped);
  if (conflict && !session.repo.pausedIn(worktree)) await catchUp(session, choices.branch, conflict);
  const result = await mergePlanned(session, await planMerge(session, choices), conflict);
  return conflict ? { ...result, rebased: true } : result;
}

/** Returns the ref that keeps the user's edits, where those stood in the way. */
async function goBack(
  session: Session,
  worktree: Worktree,
  branch: string,
  conflict: Conflict,
): Promise<string | null> {
  const { repo, host } = session;
  const isRecorded = hasRecord(repo, conflict.record);
  let kept: string | null = null;
  if (isPausedAt(session, worktree, conflict)) {
    const isUndone = isRecorded &&
      await undo(hushed(session), { id: conflict.record }).then(() => true, (error) => !expectedFailure(error));
    if (isUndone) return null;
    kept = await rescueResolution(repo, worktree);
    host.report({ kind: "info", message: `The files as they were during the conflict are kept at ${kept}` });
    await repo.git.uninterruptible().at(worktree.path).run(["rebase", "--abort"], { once: true });
    await repo.refresh();
  }
  await catchUp(session, branch, conflict);
  if (hasRecord(repo, conflict.record)) await undo(hushed(session), { id: conflict.record });
  else if (!isRecorded && (conflict.committed || conflict.squashed)) {
    const message = `The undo journal has no record of this merge, so its commit ${abbreviate(conflict.head)} stays`;
    host.report({ kind: "warning", message });
  }
  if (!hasRecord(repo, conflict.record)) forgetStop(repo, worktree);
  return kept;
}

/** Puts back the state from before a merge that has stopped. */
export async function abortMerge(session: Session, options: ResumeOptions = {}): Promise<AbortResult> {
  const [worktree, { choices: { branch, target }, conflict }] = await findStopped(session, options.branch);
  const kept = conflict ? await goBack(session, worktree, branch, conflict) : null;
  if (!conflict) forgetStop(session.repo, worktree);
  session.host.report({ kind: "success", message: `Gave up the merge of ${branch} into ${target}` });
  return { branch, target, kept_at: kept };
}
