import type { Session } from "../../config/session.ts";
import { HEADS, type RefMove } from "../../git/refs.ts";
import { mendInterrupted } from "../../safety/interrupted.ts";
import { Journal, Obstacle, Unsettled } from "../../safety/journal.ts";
import { closeJournal } from "../../safety/operation.ts";
import { inQueues } from "../../safety/queue.ts";
import {
  hasRecord,
  isRunning,
  latestSteps,
  lockContents,
  readEntry,
  recordFolder,
  runningMark,
} from "../../safety/record.ts";
import { checkReversal, type Outcome, reverseAll, type Reversible, stepsTo } from "../../safety/reversal.ts";
import type { Edit } from "../../safety/steps/edit_request.ts";
import { kindOf } from "../../safety/steps/kinds.ts";
import { dropRecords } from "../../safety/upkeep.ts";
import type { Entry as FirstEntry } from "../../safety/version1/entry.ts";
import { sleep } from "../../system/async.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { TransientLock } from "../../system/lock.ts";
import { command, plural, someOf } from "../../system/text.ts";
import { refusal } from "../../worktrees/refusal.ts";
import { type Direction, isOpenTo, newestOperation, unknownOperation } from "./history.ts";
import { warnIfPushed } from "./pushed.ts";

/** What to undo. */
export interface UndoOptions {
  /** The operation. Default: the newest. */
  id?: string;
  /** Report the plan and change nothing. */
  dryRun?: boolean;
  /** Take back an undo instead. Default for `id`: the operation that was undone last. */
  redo?: boolean;
  /** Reverse what can be reversed, and leave what newer work is in the way of, instead of refusing. */
  partial?: boolean;
}

/** What an undo did, as `wt undo --format=json` prints it. */
export interface UndoResult {
  /** The operation's id. */
  id: string;
  /** What the operation had done. */
  summary: string;
  /** False after a dry run, or if the user declined. */
  undone: boolean;
  /** The plan, in words. */
  steps: string[];
  /** What could not be brought back. */
  not_restored: string[];
  /** Why parts of the operation were left as they are. */
  left: string[];
}

const LOCK_ATTEMPTS = 10;

function stillRunning(id: string): WtError {
  return new WtError(`The operation ${id} is still running`, "Wait for it, or name another from `wt undo --list`.");
}

function chooseOperation(session: Session, given: string | undefined, direction: Direction): string {
  const id = given ?? newestOperation(session, direction);
  if (id === undefined) {
    const days = session.config.get("undo.keep-days");
    const kept = days > 0 ? `Operations are kept for ${plural(days, "day")}` : "undo.keep-days is 0, so none is kept";
    const hint = direction === "redo" ? "It takes back a `wt undo`." : `${kept}; \`git reflog\` may know more.`;
    throw new WtError(`There is nothing to ${direction}`, hint);
  }
  if (isRunning(session.repo, id)) throw stillRunning(id);
  return id;
}

async function lockRecord({ repo }: Session, id: string): Promise<TransientLock> {
  // Another wt may only be looking at the mark.
  for (let attempt = 0; attempt < LOCK_ATTEMPTS; attempt++, await sleep(10)) {
    const lock = TransientLock.take(runningMark(repo, id));
    if (lock) return lock;
  }
  throw stillRunning(id);
}

async function openRecord(session: Session, id: string, direction: Direction): Promise<Journal> {
  const { repo } = session;
  if (!hasRecord(repo, id) || !isOpenTo(direction, repo, readEntry(repo, id))) throw unknownOperation(id, direction);
  if (readEntry(repo, id).version === 1) {
    const lock = await lockRecord(session, id);
    try {
      const entry = readEntry(repo, id);
      if (entry.version === 1) {
        await (await import("../../safety/version1/migrate.ts")).migrate(repo, entry as FirstEntry);
      }
    } finally {
      lock.release();
    }
  }
  return new Journal(session, readEntry(repo, id));
}

/** Where the branches go from and to, all steps taken together. */
function branchMoves(steps: readonly Reversible[]): RefMove[] {
  const moves = new Map<string, RefMove>();
  for (const { ref, from, to } of steps.flatMap(({ made }) => (made.step as Partial<Edit>).refs ?? [])) {
    if (ref.startsWith(HEADS)) moves.set(ref, { ref, from: moves.has(ref) ? moves.get(ref)?.from : to, to: from });
  }
  return [...moves.values()];
}

async function check(journal: Journal, steps: readonly Reversible[]): Promise<void> {
  await checkReversal(journal, steps).catch((error) => {
    if (!(error instanceof Obstacle && journal.partial)) throw error;
  });
}

/** Shows the plan, and keeps of it only what is needed later: a plan can name 100,000 files. */
async function announce(
  journal: Journal,
  direction: Direction,
  dryRun: boolean,
): Promise<[UndoResult, queues: string[]]> {
  const { session, entry: { id, summary } } = journal;
  session.host.report({ kind: "progress", message: `Checking "${summary}"` });
  const plan = stepsTo(direction, journal);
  await check(journal, plan);
  const steps = [...new Set(plan.flatMap(({ made }) => kindOf(made).describe(session, made)))];
  session.host.report({
    kind: dryRun ? "plan" : "info",
    message: `To ${direction} "${summary}":${steps.map((step) => `\n- ${step}`).join("") || " nothing is left to do"}`,
  });
  const moves = branchMoves(plan);
  // Commits that are gone refuse the undo in words of their own.
  await warnIfPushed(journal, moves).catch(expectedFailure);
  return [
    { id, summary, undone: false, steps, not_restored: [], left: [] },
    moves.filter(({ from }) => from).map(({ ref }) => ref),
  ];
}

async function carryOut(journal: Journal, direction: Direction): Promise<Outcome> {
  const { session: { repo }, entry: { id, state: before }, folder } = journal;
  journal.session.host.report({ kind: "progress", message: direction === "redo" ? "Redoing" : "Undoing" });
  using _contents = await lockContents(folder);
  await Promise.all([repo.refresh(), repo.refreshConfig()]);
  const steps = stepsTo(direction, journal);
  await check(journal, steps);
  journal.save({ state: `${direction}ing`, firstStep: journal.nextStep });
  const outcome = await reverseAll(journal, steps).catch((error) => {
    if (error instanceof Obstacle) journal.save({ state: before });
    if (error instanceof Obstacle || error instanceof Unsettled) throw error;
    const { message, hint = "" } = expectedFailure(error);
    const again = direction === "redo" ? command`wt undo --redo ${id}` : command`wt undo ${id}`;
    throw new WtError(
      `The ${direction} stopped: ${message}`,
      `Nothing is lost, and ${again} finishes it. ${hint}`.trim(),
    );
  });
  journal.save({ state: "finished", [direction === "redo" ? "time" : "undone"]: Date.now() });
  return outcome;
}

function reportOutcome(
  { session: { host }, entry, folder }: Journal,
  direction: Direction,
  { lost, spared }: Outcome,
): void {
  const inPart = spared.length > 0 ? ", in part" : "";
  host.report({ kind: "success", message: `${direction === "redo" ? "Redid" : "Undid"} "${entry.summary}"${inPart}` });
  for (const { message, hint = "" } of spared) {
    host.report({
      kind: "warning",
      message: `Left as it is: ${message}`,
      hint: `${hint} The record is in ${host.showPath(folder)}.`.trim(),
    });
  }
  if (lost.length === 0) return;
  const hint = "undo.keep-ignored-mb limits the ignored files that are kept.";
  host.report({ kind: "warning", message: `Not brought back: ${someOf(lost, 20)}`, hint });
}

async function reverseOperation(
  session: Session,
  id: string,
  direction: Direction,
  options: UndoOptions,
): Promise<UndoResult> {
  const { repo, host } = session;
  const open = async (): Promise<Journal> =>
    Object.assign(await openRecord(session, id, direction), { partial: options.partial ?? false });
  const [result, queues] = await announce(await open(), direction, options.dryRun ?? false);
  if (options.dryRun || await host.confirm?.(direction === "redo" ? "Redo it?" : "Undo it?") === false) return result;
  return await inQueues(session, queues, `${direction} of ${result.summary}`, async () => {
    // The question, or the queue, may have taken a while, and another undo may have come first.
    await mendInterrupted(session);
    const lock = await lockRecord(session, id);
    const journal = await open().catch((error) => (lock.release(), Promise.reject(error)));
    journal.resume(lock);
    const outcome = await carryOut(journal, direction).finally(() => closeJournal(journal));
    if (latestSteps(journal.folder).length === 0) await dropRecords(repo, [id]);
    reportOutcome(journal, direction, outcome);
    return { ...result, undone: true, not_restored: outcome.lost, left: outcome.spared.map(({ message }) => message) };
  });
}

/** Reverses an operation, or an undo. It refuses, changing nothing, if newer work is in the way. */
export async function undo(session: Session, options: UndoOptions = {}): Promise<UndoResult> {
  const { repo, config, host } = session;
  config.assertValid();
  const direction = options.redo ? "redo" : "undo";
  const id = chooseOperation(session, options.id, direction);
  return await reverseOperation(session, id, direction, options).catch((error) => {
    if (!(error instanceof Obstacle)) throw error;
    const record = `The record is in ${host.showPath(recordFolder(repo, id))}`;
    const rest = options.partial ? "." : `, and --partial reverses the parts that nothing is in the way of.`;
    throw refusal(
      direction,
      error.message.replace(/^[A-Z](?=[a-z]+ )/, (first) => first.toLowerCase()),
      `${error.hint ?? ""} ${record}${rest}`.trim(),
    );
  });
}
