import type { Session } from "../../config/session.ts";
import { keepBlobs } from "../../git/drafts.ts";
import { abbreviate, HEADS } from "../../git/refs.ts";
import { ScratchStore } from "../../git/scratch.ts";
import { GITLINK_MODE } from "../../git/status.ts";
import { treeOf } from "../../git/versions.ts";
import { nameOf } from "../../git/worktrees.ts";
import { journaled } from "../../safety/operation.ts";
import { inQueues } from "../../safety/queue.ts";
import { UsageError, WtError } from "../../system/errors.ts";
import { plural, someOf } from "../../system/text.ts";
import { refusal } from "../../worktrees/refusal.ts";
import { carryOutTake } from "./carry_out.ts";
import { narrowToHunks } from "./hunks.ts";
import { findCommit, offerCommit } from "./one_commit.ts";
import { planTake, type TakePlan } from "./plan.ts";
import { type Destination, findSource, type Offer, readDestination } from "./sides.ts";
import { offerPaths } from "./whole_paths.ts";

/** What to take, and how. */
export interface TakeOptions {
  /** Files, folders and git pathspecs, relative to the session's directory. Default: all that the source changed. */
  paths?: readonly string[];
  /** Take this commit's change instead of whole files. `HEAD` is the source's. */
  commit?: string;
  /** Let the user choose hunks. Git asks on this process's stdin and stdout. */
  patch?: boolean;
  /** Overwrite uncommitted work. */
  force?: boolean;
  /** Decide and report, but change nothing. */
  dryRun?: boolean;
}

/** One file that a take wrote or deleted. */
export interface TakenFile {
  /** Relative to the worktree. */
  path: string;
  /** What happened to it, compared with what the index held. */
  status: "added" | "modified" | "deleted";
}

/** What a take did, as `wt take --format=json` prints it. */
export interface TakeResult {
  /** The branch, revision or worktree that it took from. */
  source: string;
  /** The hash of the commit whose change it took, if one was named. */
  commit?: string;
  /** Whether this is only what would happen. */
  dry_run: boolean;
  /** The files, sorted. Empty if there was nothing to take. */
  files: TakenFile[];
  /** The paths where `force` overwrote uncommitted work. */
  overwritten: string[];
}

function withoutSubmodules({ host }: Session, { committed }: Destination, offer: Offer): Offer {
  const edits = new Map(
    [...offer.edits].filter(([path, version]) => (version ?? committed.get(path))?.mode !== GITLINK_MODE),
  );
  const left = [...offer.edits.keys()].filter((path) => !edits.has(path));
  if (left.length > 0) host.report({ kind: "warning", message: `Submodules are not taken: ${someOf(left)}` });
  return { ...offer, edits };
}

async function guardedPlan(session: Session, here: Destination, offer: Offer, force: boolean): Promise<TakePlan> {
  const plan = await planTake(session, here, offer);
  if (force || plan.overwritten.length === 0) return plan;
  throw refusal(
    "take",
    `it would overwrite uncommitted work in: ${someOf(plan.overwritten)}`,
    "Commit that or move it away, or add --force.",
  );
}

/** Spares the user choices that would then be refused. */
async function warnOfUnstaged(session: Session, here: Destination, offer: Offer): Promise<void> {
  const { overwritten } = await planTake(session, here, { ...offer, keepsStaged: new Set(offer.edits.keys()) });
  if (overwritten.length === 0) return;
  session.host.report({
    kind: "warning",
    message: `Hunks for these need --force, as they hold uncommitted work: ${someOf(overwritten)}`,
  });
}

/** Choosing hunks, copying and queueing take time, so the plan is made again just before it is carried out. */
async function apply(
  session: Session,
  here: Destination,
  offer: Offer,
  force: boolean,
  from: string,
): Promise<TakePlan> {
  const { repo, host } = session;
  const { worktree } = here;
  await keepBlobs(repo.git, here.scratch, [...treeOf(offer.edits).values()].map(({ sha }) => sha));
  const queues = worktree.branch === undefined ? [] : [HEADS + worktree.branch];
  return inQueues(session, queues, `take from ${from}`, async () => {
    await repo.refresh();
    const now = repo.worktreeAt(worktree.path);
    if (now?.head !== worktree.head || now?.branch !== worktree.branch) {
      throw new WtError(`${nameOf(worktree)} has moved meanwhile`, "Nothing was changed. Run the command again.");
    }
    const plan = await guardedPlan(session, here, offer, force);
    const what = `${plural(plan.edits.size, "file")} from ${from}`;
    await journaled(session, `take ${what} into ${nameOf(worktree)}`, async (journal) => {
      await carryOutTake(journal, here, plan);
      host.report({ kind: "success", message: `Took and staged ${what}: ${someOf([...plan.edits.keys()])}` });
    });
    return plan;
  });
}

function warnOfLosses({ host }: Session, { reverts }: Offer, { edits, overwritten }: TakePlan): void {
  const reverted = reverts.filter((path) => edits.has(path));
  if (reverted.length > 0) {
    host.report({
      kind: "warning",
      message: `This replaces what commits here changed in: ${someOf(reverted, 20)}`,
      hint: "To keep both sides' changes, use --patch or --commit.",
    });
  }
  if (overwritten.length === 0) return;
  host.report({ kind: "warning", message: `This overwrites uncommitted work in: ${someOf(overwritten, 20)}` });
}

/** Brings part of another worktree or branch into the current worktree, staged. The source is not changed. */
export async function take(session: Session, source: string, options: TakeOptions = {}): Promise<TakeResult> {
  const { repo, config, host } = session;
  const { paths = [], force = false, dryRun = false } = options;
  config.assertValid();
  if (paths.includes("")) throw new UsageError("A path is empty", "Give a file or folder; `.` is this directory.");
  if (options.commit?.trim() === "") throw new UsageError("The commit is empty", "Name one, such as HEAD~1.");
  const there = await findSource(session, source);
  using scratch = new ScratchStore(repo);
  const here = await readDestination(session, scratch);
  const commit = options.commit && await findCommit(session, there, options.commit);
  const whole =
    await (commit ? offerCommit(session, there, here, paths, commit) : offerPaths(session, there, here, paths));
  let offer = withoutSubmodules(session, here, whole);
  if (options.patch && !force) await warnOfUnstaged(session, here, offer);
  if (options.patch) offer = await narrowToHunks(session, here, offer);

  const from = commit ? `${abbreviate(commit)} of ${there.name}` : there.name;
  let plan = await guardedPlan(session, here, offer, force);
  warnOfLosses(session, offer, plan);
  const nothing = options.patch && whole.edits.size > 0 ? "No hunk was chosen" : `Nothing to take from ${from}`;
  if (plan.edits.size === 0) host.report({ kind: "info", message: nothing });
  else if (!dryRun) plan = await apply(session, here, offer, force, from);
  const files = [...plan.edits].map(([path, version]): TakenFile => ({
    path,
    status: !version ? "deleted" : here.staged.has(path) ? "modified" : "added",
  }));
  if (dryRun && files.length > 0) {
    const lines = files.map(({ path, status }) => `\n- ${path} (${status})`).join("");
    host.report({ kind: "plan", message: `Would take ${plural(files.length, "file")} from ${from}:${lines}` });
  }
  return { source: there.name, commit, dry_run: dryRun, files, overwritten: plan.overwritten };
}
