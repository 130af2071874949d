import type { Session } from "../../../config/session.ts";
import { addWorktree } from "../../../git/add_worktree.ts";
import { requireDefaultBranch } from "../../../git/default_branch.ts";
import { worktreesInside } from "../../../git/registration.ts";
import { nameOf, type Worktree } from "../../../git/worktrees.ts";
import { approvedValue } from "../../../hooks/gate.ts";
import { Hooks } from "../../../hooks/hooks.ts";
import { openSource, type Source } from "../../../landing/source.ts";
import type { Journal } from "../../../safety/journal.ts";
import { journaled, rollBackFrom } from "../../../safety/operation.ts";
import { recordAddition } from "../../../safety/steps/addition.ts";
import { switchBranch } from "../../../safety/steps/checkout.ts";
import { moveFiles } from "../../../safety/steps/move.ts";
import { moveWorktree } from "../../../safety/steps/relocation.ts";
import { expectedFailure, WtError } from "../../../system/errors.ts";
import { backupName, uniqueSuffix } from "../../../system/files.ts";
import { command, someOf } from "../../../system/text.ts";
import { requireClean } from "../../../worktrees/clean_worktree.ts";
import { assertPresent, requireNamed, requireWorktree } from "../../../worktrees/names.ts";
import { goTo } from "../../../worktrees/navigation.ts";
import { COMMIT_HOOKS, commitOccasion, commitWork } from "../commit/commit_work.ts";
import { settingsForMessage } from "../commit/message.ts";
import {
  type Cause,
  CLEAN_MAIN_REMEDY,
  feasibleMoves,
  isBlocked,
  type Move,
  planMoves,
  type RelocateOptions,
  Stays,
} from "./plan.ts";

/** A worktree that did not reach its place, and why. */
export interface NotRelocated {
  /** `null` for a detached worktree. */
  branch: string | null;
  /** Where it is now. */
  path: string;
  /** A sentence for the user. */
  reason: string;
  /** For one that was skipped: the same in a word. */
  code?: Cause;
  /** Where it belongs, if that is known. */
  to?: string;
}

/** What a relocation did. After a dry run, what it would do. */
export interface RelocateResult {
  /** Nothing was changed. */
  dry_run: boolean;
  /** The worktrees that moved. */
  relocated: { branch: string; from: string; to: string }[];
  /** Those that were left alone. */
  skipped: NotRelocated[];
  /** Those whose commit or move failed, or in which an agent is working. */
  failed: NotRelocated[];
}

/** One run: carries out the moves, and keeps the account. */
class Relocation {
  readonly result: RelocateResult;
  /** Where each worktree began, since one in a cycle moves twice. */
  private readonly origins = new Map<Move, string>();
  private readonly committed = new Map<Move, Source>();

  constructor(private readonly session: Session, private readonly hooks: Hooks, dryRun: boolean) {
    this.result = { dry_run: dryRun, relocated: [], skipped: [], failed: [] };
  }

  readonly skip = (worktree: Worktree, reason: WtError): void =>
    this.giveUp(reason instanceof Stays && reason.code === "agent_working" ? "failed" : "skipped", worktree, reason);

  preview({ worktree, branch, to, clobbers }: Move): void {
    const { host } = this.session;
    if (clobbers) host.report({ kind: "plan", message: `Rename ${host.showPath(to)} to a backup` });
    const message = worktree.main
      ? `Return the main worktree to the default branch, and give ${branch} a worktree at ${host.showPath(to)}`
      : `Move ${branch} from ${host.showPath(worktree.path)} to ${host.showPath(to)}`;
    host.report({ kind: "plan", message });
    this.result.relocated.push({ branch, from: worktree.path, to });
  }

  /** All commits come first, so that a refused one cannot leave a cycle half turned. */
  async commitAll(journal: Journal, moves: Move[]): Promise<Move[]> {
    const { session, hooks } = this;
    const ready: Move[] = [];
    for (const move of moves) {
      await this.attempt(move, async () => {
        const source = await openSource(session, move.worktree.path);
        const outcome = source.changes.length > 0 &&
          await commitWork(session, source, { stage: "all", hooks, journal });
        if (outcome && outcome.committed) this.committed.set(move, source);
        ready.push(move);
      });
    }
    return feasibleMoves(session, ready, this.skip);
  }

  async moveAll(journal: Journal, moves: Move[]): Promise<void> {
    const { repo } = this.session;
    const isFree = ({ worktree }: Move): boolean => worktree.main || worktreesInside(repo, worktree.path).length === 0;
    for (const move of moves) this.origins.set(move, move.worktree.path);
    for (let pending = moves, last = -1; pending.length > 0;) {
      const allReady = pending.filter((move) => isFree(move) && !repo.worktreeAt(move.to));
      // Each round goes through the whole list before the next begins.
      const ready = allReady.find((move) => moves.indexOf(move) > last) ?? allReady[0];
      last = ready ? moves.indexOf(ready) : -1;
      // When nothing is ready the rest wait in a cycle, which one of them opens by stepping aside.
      const next = ready ?? pending.find((move) => isFree(move) && pending.some(({ to }) => to === move.worktree.path));
      if (!next) {
        const reason = {
          message: "It waits for a worktree that lies inside another",
          hint: "Move that one out first.",
        };
        return pending.forEach(({ worktree, to }) => this.skip(worktree, new Stays("unmovable", reason, to)));
      }
      const aside = `${next.worktree.path}.relocating-${uniqueSuffix()}`;
      const worked = await this.attempt(
        next,
        () => ready ? this.arrive(journal, next) : this.shift(journal, next, aside),
      );
      if (ready || !worked) pending = feasibleMoves(this.session, pending.filter((move) => move !== next), this.skip);
    }
  }

  /** Last of all, so that no hook has its folder moved from under it. */
  async startCommitHooks(): Promise<void> {
    for (const [move, source] of this.committed) {
      const worktree = this.session.repo.worktreeAt(move.worktree.path) ?? move.worktree;
      await this.hooks.start(["post-commit"], commitOccasion(this.session, { ...source, worktree }, undefined));
    }
  }

  private giveUp(list: "skipped" | "failed", worktree: Worktree, error: WtError): void {
    const { host } = this.session;
    const { message, hint } = error;
    const cause = error instanceof Stays ? { code: error.code, to: error.to } : {};
    this.result[list].push({ branch: worktree.branch ?? null, path: worktree.path, reason: message, ...cause });
    const what = `${nameOf(worktree)}${worktree.branch ? ` at ${host.showPath(worktree.path)}` : ""}`;
    host.report({ kind: "warning", message: `${list === "skipped" ? "Skipped" : "Left"} ${what}: ${message}`, hint });
  }

  private attempt(move: Move, work: () => Promise<void>): Promise<boolean> {
    return work().then(() => true, (error) => {
      this.giveUp("failed", move.worktree, expectedFailure(error));
      return false;
    });
  }

  private async shift(journal: Journal, move: Move, to: string): Promise<void> {
    const { current } = this.session;
    if (move.worktree.main) await this.leaveMain(journal, move);
    else await moveWorktree(journal, move.worktree, to);
    move.worktree = { ...move.worktree, path: to, main: false };
    if (current?.path === this.origins.get(move)) goTo(this.session, to);
  }

  private async leaveMain(journal: Journal, { worktree: { path }, branch, to }: Move): Promise<void> {
    const { repo, host } = this.session;
    const defaultBranch = await requireDefaultBranch(repo);
    await repo.refresh();
    const worktree = await requireWorktree(this.session, path);
    await requireClean(this.session, worktree, CLEAN_MAIN_REMEDY);
    const first = journal.nextStep;
    await switchBranch(journal, worktree, defaultBranch);
    try {
      const step = { path: to, branch, head: worktree.head, refuge: path };
      await recordAddition(journal, step, () => addWorktree(repo, { path: to, branch }));
    } catch (error) {
      if (!repo.worktreeOf(branch)) await rollBackFrom(journal, first);
      throw error;
    }
    host.report({ kind: "info", message: `The main worktree is back on ${defaultBranch}` });
  }

  private async arrive(journal: Journal, move: Move): Promise<void> {
    const { host } = this.session;
    const { branch, to } = move;
    if (move.clobbers && isBlocked(this.session, to, true)) {
      const backup = backupName(to);
      await moveFiles(journal, to, backup, [""]);
      host.report({ kind: "warning", message: `Moved ${host.showPath(to)} to ${host.showPath(backup)}` });
    }
    host.report({ kind: "progress", message: `Moving ${branch}` });
    const from = this.origins.get(move) ?? move.worktree.path;
    await this.shift(journal, move, to);
    this.result.relocated.push({ branch, from, to });
    host.report({ kind: "success", message: `Moved ${branch} from ${host.showPath(from)} to ${host.showPath(to)}` });
  }
}

/** Worktrunk fails, before it moves any, if one that was named is missing or detached. */
function assertMovable(session: Session, worktree: Worktree): void {
  assertPresent(session, worktree);
  if (worktree.branch !== undefined) return;
  throw new WtError(
    `${session.host.showPath(worktree.path)} is detached, and worktree-path needs a branch`,
    "Give it one with `git switch -c <name>`.",
  );
}

async function chooseWorktrees(session: Session, names: readonly string[]): Promise<Worktree[]> {
  const paths = new Set<string>();
  for (const name of names) {
    const { worktree, branch = name } = await requireNamed(session, name);
    if (!worktree) {
      throw new WtError(`The branch ${branch} has no worktree`, `Give it one with ${command`wt switch ${branch}`}.`);
    }
    if (session.config.follows("exit-codes")) assertMovable(session, worktree);
    paths.add(worktree.path);
  }
  return session.repo.worktrees.filter(({ path }) => names.length === 0 || paths.has(path));
}

/** A dry run never asks, so it goes without a project's template that is not yet approved. */
async function previewTemplate(session: Session): Promise<string | undefined> {
  const template = await approvedValue(session, "worktree-path");
  if (template === undefined && session.config.projectValue("worktree-path") !== undefined) {
    const message = "This plan leaves out the project's worktree-path, which is not approved";
    session.host.report({ kind: "warning", message, hint: "Add --yes to see the plan with it." });
  }
  return template;
}

/** Whether one that could move has work to commit. Where a project's template sends them is not known before approval. */
async function mayCommit(session: Session, worktrees: readonly Worktree[]): Promise<boolean> {
  const { config } = session;
  if (config.projectValue("worktree-path") !== undefined) return true;
  const moves = await planMoves(
    session,
    worktrees,
    config.get("worktree-path"),
    { commit: true, clobber: true },
    () => {},
  );
  for (const { worktree } of moves) {
    if (await openSource(session, worktree.path).then(({ changes }) => changes.length > 0, expectedFailure)) {
      return true;
    }
  }
  return false;
}

/** Moves worktrees to where `worktree-path` puts them. One that cannot move does not stop the others. */
export async function relocate(session: Session, options: RelocateOptions = {}): Promise<RelocateResult> {
  const { config, host } = session;
  const { names = [], dryRun = false, commit } = options;
  config.assertValid();
  const worktrees = await chooseWorktrees(session, names);
  const commits = commit && !dryRun && await mayCommit(session, worktrees);
  const hooks = dryRun ? Hooks.none(session) : await Hooks.approve(session, {
    types: commits ? COMMIT_HOOKS : [],
    settings: ["worktree-path", ...commits ? settingsForMessage(session, undefined) : []],
  });
  const template = dryRun ? await previewTemplate(session) : hooks.projectValue("worktree-path");
  const run = new Relocation(session, hooks, dryRun);
  const moves = await planMoves(session, worktrees, template ?? config.get("worktree-path"), options, run.skip);
  if (moves.length === 0 && run.result.skipped.length + run.result.failed.length === 0) {
    host.report({ kind: "info", message: "Nothing to move: the worktrees are where worktree-path puts them" });
  }
  if (dryRun) {
    if (commit && moves.length > 0) host.report({ kind: "plan", message: "Commit any changes in what moves" });
    for (const move of moves) run.preview(move);
  } else {
    await journaled(session, `relocate ${someOf(moves.map(({ branch }) => branch))}`, async (journal) => {
      await run.moveAll(journal, commits ? await run.commitAll(journal, moves) : moves);
    });
    await run.startCommitHooks();
  }
  return run.result;
}
