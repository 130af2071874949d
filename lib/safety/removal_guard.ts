// The one place that decides whether a worktree or a branch may go.
import { assertNoAgentAtWork } from "../agents/guard.ts";
import type { Session } from "../config/session.ts";
import { holdersOf } from "../git/branch_clash.ts";
import { Comparer, type IntegrationReason } from "../git/compare.ts";
import { defaultBranchRef, findDefaultBranch, primaryWorktree, staleDefaultBranch } from "../git/default_branch.ts";
import { inspectDamaged, type Inspection, inspectWorktree, workOnlyInSubmodules } from "../git/inspect.ts";
import { tipsMergedInto } from "../git/merged.ts";
import { HEADS } from "../git/refs.ts";
import { assertIdle, assertSafeToUnregister, isStale } from "../git/registration.ts";
import { pathsOf } from "../git/status.ts";
import { nameOf, type Worktree } from "../git/worktrees.ts";
import { expectedFailure, WtError } from "../system/errors.ts";
import { command, someOf } from "../system/text.ts";
import type { Named } from "../worktrees/names.ts";

export interface RemovalPolicy {
  /** Discard uncommitted work. */
  force?: boolean;
  /** Delete a branch that is not integrated. */
  forceDelete?: boolean;
  deleteBranch: boolean;
  /** Keep the worktree too, if its branch is not integrated. */
  onlyIntegrated?: boolean;
  /** The branch to judge integration by. Default: the default branch. */
  target?: string;
  /** Many are being judged, so one question about all branches is cheaper than one for each. */
  inBulk?: boolean;
}

/** What becomes of a removed worktree's branch. */
export type BranchOutcome =
  | "deleted"
  | "not_attempted"
  | "retained_unmerged"
  | "retained_checked_out"
  | "retained_raced"
  | "retained_failed";

/** A removal that the guard has allowed. */
export interface Removal extends Named {
  /** The commit that was judged. The branch is deleted only if it is still there. */
  tip?: string;
  outcome: BranchOutcome;
  integration?: IntegrationReason;
  /** Another worktree that has the branch. */
  sibling?: Worktree;
  /** Absent when there is no worktree. */
  inspection?: Inspection;
  /** A detached HEAD that no ref reaches. */
  unreachableHead?: string;
}

async function assertNotProtected(
  { repo, config, host }: Session,
  { worktree, branch }: Named,
  policy: RemovalPolicy,
): Promise<void> {
  if (worktree?.main) {
    throw new WtError(
      `${host.showPath(worktree.path)} is the main worktree, which is never removed`,
      "Name another; `wt list` shows them.",
    );
  }
  if (policy.forceDelete || branch === undefined || branch !== await findDefaultBranch(repo)) return;
  const isHarmless = !policy.deleteBranch && worktree?.path !== (await primaryWorktree(repo))?.path;
  if (isHarmless && !config.follows("exit-codes")) return;
  throw new WtError(
    `${branch} is the default branch`,
    `To remove it all the same, run ${command`wt remove -D ${branch}`}.`,
  );
}

function assertNotPaused({ repo }: Session, worktree: Worktree, policy: RemovalPolicy): void {
  const operation = repo.pausedIn(worktree);
  // A rebase or bisect holds commits and state that no branch has; the others hold only uncommitted work.
  if (!policy.force || operation === "rebase" || operation === "am" || operation === "bisect") {
    assertIdle(repo, worktree);
  }
}

async function inspect({ repo }: Session, worktree: Worktree, policy: RemovalPolicy): Promise<Inspection> {
  const name = nameOf(worktree);
  const inspection = await inspectWorktree(repo, worktree).catch(async (error) => {
    const { message } = expectedFailure(error);
    const damaged = await inspectDamaged(repo, worktree);
    if (!damaged) throw error;
    if (policy.force) return damaged;
    throw new WtError(
      `Cannot tell what is uncommitted in the worktree of ${name}: ${message}`,
      `Remove it all the same with ${command`wt remove --force ${name}`}.`,
    );
  });
  if (inspection.absent && inspection.changes.length > 0 && !policy.force) {
    throw new WtError(
      `The folder of ${name} is missing, and git still has its staged work: ${someOf(pathsOf(inspection.changes))}`,
      `If it was moved, run \`git worktree repair <new path>\`. Otherwise discard the work with ${command`wt remove --force ${name}`}.`,
    );
  }
  if (inspection.changes.length > 0 && !policy.force) {
    throw new WtError(
      `The worktree of ${name} has uncommitted changes: ${someOf(pathsOf(inspection.changes))}`,
      `Commit them, or discard them with ${command`wt remove --force ${name}`}.`,
    );
  }
  const unique = policy.force && policy.forceDelete
    ? []
    : await workOnlyInSubmodules(repo, worktree, inspection.submodules);
  if (unique.length === 0) return inspection;
  throw new WtError(
    `A submodule in the worktree of ${name} holds work that exists nowhere else: ${someOf(unique)}`,
    `Push it, or discard it with ${command`wt remove --force -D ${name}`}.`,
  );
}

/** Why a commit has nothing left to give the target. A check that fails to run means that it has. */
async function integrationOf(
  { repo, host }: Session,
  tip: string,
  { target, inBulk }: RemovalPolicy,
): Promise<IntegrationReason | undefined> {
  using comparer = new Comparer(repo);
  try {
    const ref = target === undefined ? (await defaultBranchRef(repo))?.name : HEADS + target;
    const recorded = ref === undefined ? await findDefaultBranch(repo) : undefined;
    if (recorded !== undefined) throw staleDefaultBranch(recorded);
    const refs = await repo.refs();
    const own = refs.get(ref ?? "");
    if (own?.sha === tip) return "same-commit";
    for (const sha of inBulk ? [own?.sha, refs.get(own?.upstream ?? "")?.sha] : []) {
      if (sha && sha !== tip && (await tipsMergedInto(repo, sha)).has(tip)) return "ancestor";
    }
    const targets = ref && await comparer.targetsOf(refs, ref);
    return targets ? await comparer.integration(targets, tip) : undefined;
  } catch (error) {
    const { message, hint } = expectedFailure(error);
    host.report({ kind: "warning", message: `Cannot tell whether the branch is merged: ${message}`, hint });
    return undefined;
  }
}

async function judgeBranch(session: Session, { worktree, branch }: Named, policy: RemovalPolicy): Promise<Removal> {
  const { repo } = session;
  const tip = (await repo.refs()).branch(branch)?.sha;
  const sibling = holdersOf(repo, branch).find((other) => other.path !== worktree?.path);
  if (tip === undefined || !policy.deleteBranch) return { tip, sibling, outcome: "not_attempted" };
  if (sibling) return { tip, sibling, outcome: "retained_checked_out" };
  if (policy.forceDelete) return { tip, outcome: "deleted" };
  const integration = await integrationOf(session, tip, policy);
  return { tip, integration, outcome: integration ? "deleted" : "retained_unmerged" };
}

async function unreachableHead({ repo }: Session, { head, detached }: Worktree): Promise<string | undefined> {
  if (!detached || head === undefined) return undefined;
  const args = [
    "for-each-ref",
    "--count=1",
    "--contains",
    head,
    "refs/heads/",
    "refs/remotes/",
    "refs/tags/",
    "refs/wt-rescue/",
  ];
  return await repo.git.text(args) === "" ? head : undefined;
}

/** Allows a removal and decides the branch's fate, or throws the reason against it. Changes nothing. */
export async function judgeRemoval(session: Session, named: Named, policy: RemovalPolicy): Promise<Removal> {
  const { worktree } = named;
  await assertNotProtected(session, named, policy);
  if (!worktree) return { ...named, ...await judgeBranch(session, named, policy) };
  assertSafeToUnregister(session.repo, worktree);
  assertNotPaused(session, worktree, policy);
  await assertNoAgentAtWork(session.repo, worktree);
  const verdict = {
    ...named,
    ...await judgeBranch(session, named, policy),
    unreachableHead: await unreachableHead(session, worktree),
  };
  if (policy.onlyIntegrated && verdict.outcome === "retained_unmerged" && !isStale(worktree)) {
    throw new WtError(`${nameOf(worktree)} has new commits, so it stays`, "Look at it with `wt list`.");
  }
  // The files are looked at last, to leave a running agent the least time to write unseen.
  return { ...verdict, inspection: await inspect(session, worktree, policy) };
}
