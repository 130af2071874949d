import type { Session } from "../../config/session.ts";
import type { HookType } from "../../config/settings.ts";
import { holdersOf } from "../../git/branch_clash.ts";
import { primaryWorktree } from "../../git/default_branch.ts";
import { abbreviate, commitOf, HEADS } from "../../git/refs.ts";
import { isStale } from "../../git/registration.ts";
import { nameOf, type Worktree } from "../../git/worktrees.ts";
import type { Operation } from "../../landing/operation.ts";
import { handDownLinks, noteHistoryOf } from "../../landing/relink.ts";
import { type Journal, Unsettled } from "../../safety/journal.ts";
import { type BranchOutcome, judgeRemoval, type Removal, type RemovalPolicy } from "../../safety/removal_guard.ts";
import { edit } from "../../safety/steps/edit.ts";
import { ChangedMeanwhile, expectRemoval, removeWorktree } from "../../safety/steps/removal.ts";
import { forgetBranch } from "../../safety/steps/settings.ts";
import { allFinished } from "../../system/async.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { exists } from "../../system/files.ts";
import { command } from "../../system/text.ts";
import type { Named } from "../../worktrees/names.ts";
import { goTo, placeAt, refugeFrom } from "../../worktrees/navigation.ts";
import { detachedInPlaceOf } from "./detached.ts";

/** One entry of `wt remove --format=json`. */
export interface RemoveResult {
  /** Whether there was a worktree, or only a branch. */
  kind: "worktree" | "branch";
  /** `null` for a detached worktree. */
  branch: string | null;
  /** Where the worktree was. */
  path: string | null;
  /** What became of the branch. */
  branch_outcome: BranchOutcome;
  /** Another worktree that has the branch, which therefore stays. */
  branch_checked_out_at: string | null;
  /** The worktree was gone already, so only git's entry for it went. */
  pruned: boolean;
  /** For a branch without a worktree: a detached one that lies where the branch's would, and stays. */
  detached_worktree: string | null;
}

const ATTEMPTS = 3;

export const REMOVAL_HOOKS: readonly HookType[] = ["pre-remove", "post-remove", "post-switch"];

/** Those of the hooks that removing this worktree runs. */
export function hooksOfRemoval({ config, current }: Session, worktree: Worktree | undefined): HookType[] {
  if (!worktree || worktree.main || (isStale(worktree) && config.follows("hook-variables"))) return [];
  return REMOVAL_HOOKS.filter((type) => type !== "post-switch" || worktree.path === current?.path);
}

export interface RemovalRequest extends RemovalPolicy {
  reap?: boolean;
  dryRun?: boolean;
  /** Where the user goes if the current worktree is removed. Default: the primary worktree. */
  refuge?: string;
}

function describeBranch(
  { repo }: Session,
  { branch = "", integration, tip = "" }: Removal,
  outcome: BranchOutcome,
): [string, string?] {
  const shallow = repo.isShallow ? " In this shallow clone, `git fetch --unshallow` may show that it is merged." : "";
  const whyDeleted = integration === undefined
    ? ` (was ${abbreviate(tip)})`
    : integration === "same-commit" || integration === "ancestor"
    ? ", which had no unmerged commits"
    : `, whose work is merged (${integration.replaceAll("-", " ")})`;
  const descriptions: Record<BranchOutcome, [string, string?]> = {
    deleted: [`deleted the branch${whyDeleted}`],
    not_attempted: ["kept the branch"],
    retained_unmerged: [
      "kept the branch, which is not merged",
      `Delete it with ${command`wt remove -D ${branch}`}.${shallow}`,
    ],
    retained_checked_out: ["kept the branch, which another worktree uses"],
    retained_raced: ["kept the branch, which moved meanwhile", `Look at it with ${command`wt switch ${branch}`}.`],
    retained_failed: ["could not delete the branch", `Try again with ${command`wt remove ${branch}`}.`],
  };
  return descriptions[outcome];
}

function describeWorktree({ host }: Session, { worktree, inspection }: Removal): string[] {
  if (!worktree) return [];
  if (!inspection?.absent || !exists(worktree.path)) return ["removed the worktree"];
  return [`removed the entry (${host.showPath(worktree.path)} is no longer a worktree, and stays)`];
}

async function announce(
  session: Session,
  removal: Removal,
  outcome: BranchOutcome,
  dryRun?: boolean,
): Promise<RemoveResult> {
  const { worktree, branch } = removal;
  const [fate, hint] = describeBranch(session, removal, outcome);
  const done = [...describeWorktree(session, removal), ...removal.tip ? [fate] : []].join(" and ");
  const message = `${branch ?? session.host.showPath(worktree?.path ?? "")}: ${
    dryRun ? `would have ${done.replace("could not delete", "kept")}` : done
  }`;
  session.host.report({
    kind: dryRun ? "plan" : worktree || outcome === "deleted" ? "success" : "warning",
    message,
    hint,
  });
  const detached = await detachedInPlaceOf(session, removal);
  if (detached) {
    session.host.report({
      kind: "info",
      message: `The detached worktree at ${session.host.showPath(detached.path)} stays`,
      hint: `Remove it with ${command`wt remove ${detached.path}`}.`,
    });
  }
  return {
    kind: worktree ? "worktree" : "branch",
    branch: branch ?? null,
    path: worktree?.path ?? null,
    branch_outcome: outcome,
    branch_checked_out_at: removal.sibling?.path ?? null,
    pruned: removal.inspection?.absent ?? false,
    detached_worktree: detached?.path ?? null,
  };
}

/** Deletes the branches in one step, or none. */
async function deleteBranches(journal: Journal, removals: readonly Removal[]): Promise<void> {
  const { repo, host } = journal.session;
  for (const { branch = "" } of removals) await noteHistoryOf(repo, branch);
  await edit(journal, {
    reason: "wt remove",
    refs: removals.map(({ branch, tip }) => ({ ref: HEADS + branch, from: tip })),
    losesNoCommits: removals.every(({ integration }) => integration === "same-commit"),
  });
  for (const { branch = "" } of removals) {
    await handDownLinks(journal, branch).then(() => forgetBranch(journal, branch)).catch((error) =>
      host.report({ kind: "warning", message: expectedFailure(error).message })
    );
  }
}

async function deleteBranch(journal: Journal, branch: string, removal: Removal): Promise<BranchOutcome> {
  const { repo, host } = journal.session;
  // Deleting a ref skips git's own check that no worktree has it.
  if (holdersOf(repo, branch).length > 0) return "retained_checked_out";
  try {
    await deleteBranches(journal, [removal]);
    return "deleted";
  } catch (error) {
    const { message } = expectedFailure(error);
    if (error instanceof Unsettled) throw error;
    if (await commitOf(journal.git, HEADS + branch) !== removal.tip) return "retained_raced";
    host.report({ kind: "warning", message });
    return "retained_failed";
  }
}

async function rescue(journal: Journal, head: string): Promise<void> {
  const ref = `refs/wt-rescue/${head}`;
  await edit(journal, { reason: "wt remove", refs: [{ ref, to: head }] });
  journal.session.host.report({
    kind: "warning",
    message: `No branch has the commit ${head}, so it is kept at ${ref}`,
    hint: `Work on it again with \`wt switch --create <name> --base ${abbreviate(head)}\`.`,
  });
}

/** Judges again, from fresh facts, after something may have changed them. */
async function judgeAfresh(session: Session, { worktree, branch }: Named, policy: RemovalPolicy): Promise<Removal> {
  await session.repo.refresh();
  const fresh = worktree && session.repo.worktreeAt(worktree.path);
  if (worktree && (!fresh || fresh.branch !== branch)) {
    throw new WtError(
      `The worktree of ${nameOf(worktree)} changed meanwhile`,
      "Look at it with `wt list`, then try again.",
    );
  }
  return judgeRemoval(session, { worktree: fresh, branch }, policy);
}

/** Returns the verdict that it went by, which is a later one if git has worked in the worktree meanwhile. */
async function takeAway(journal: Journal, first: Removal, policy: RemovalPolicy): Promise<Removal> {
  for (let removal = first, attempt = 1;; removal = await judgeAfresh(journal.session, first, policy), attempt++) {
    const { worktree, inspection, unreachableHead } = removal;
    if (unreachableHead) await rescue(journal, unreachableHead);
    journal.session.host.signal?.throwIfAborted();
    try {
      if (worktree && inspection) await removeWorktree(journal, worktree, inspection);
      return removal;
    } catch (error) {
      if (!(error instanceof ChangedMeanwhile) || attempt === ATTEMPTS) throw error;
    }
  }
}

/** The one route by which worktrees and branches are removed. */
export async function removeNamed(
  session: Session,
  named: Named,
  request: RemovalRequest,
  { hooks, journal }: Operation,
): Promise<RemoveResult> {
  const { repo, config, host } = session;
  host.report({ kind: "progress", message: `Removing ${named.branch ?? named.worktree?.path}` });
  let [removal] = await allFinished([
    judgeRemoval(session, named, request),
    named.worktree && !request.dryRun && expectRemoval(journal, named.worktree),
  ]);
  if (request.dryRun) return announce(session, removal, removal.outcome, true);
  const refuge = named.worktree ? request.refuge ?? await refugeFrom(session, named.worktree) : repo.path;
  const { sibling } = removal;
  const byRefuge = config.follows("hook-variables");
  const target = (byRefuge ? undefined : request.target) ?? (await placeAt(session, refuge))?.branch;
  const occasion = { subject: named.worktree ?? {}, variables: { target, target_worktree_path: refuge } };
  if (removal.inspection && !removal.inspection.absent && (hooks.has("pre-remove") || request.reap)) {
    await hooks.run("pre-remove", occasion, "The worktree stays. Mend the cause, or add --no-hooks.");
    if (request.reap) await (await import("./reap.ts")).reap(host, named.worktree?.path ?? "");
    removal = await judgeAfresh(session, named, request);
  }
  const afterwards = named.worktree && hooksOfRemoval(session, named.worktree).includes("post-remove")
    ? await hooks.prepare("post-remove", {
      ...occasion,
      // Another branch's worktree is no place for it.
      cwd: byRefuge ? refuge : await primaryWorktree(repo) ? await refugeFrom(session, named.worktree) : repo.path,
    })
    : [];
  removal = await takeAway(journal, removal, request);
  const { worktree, branch } = removal;
  const leaves = worktree !== undefined && worktree.path === session.current?.path;
  if (leaves) goTo(session, refuge);
  if (removal.inspection?.damagedIndex) {
    host.report({
      kind: "warning",
      message: "Git could not read the index, so `wt undo` brings back the files unstaged",
    });
  }
  await repo.refresh();
  const outcome = removal.outcome === "deleted" && branch
    ? await deleteBranch(journal, branch, removal)
    : removal.outcome;
  const result = await announce(session, { ...removal, sibling }, outcome);
  const arrival = leaves && repo.worktreeAt(refuge);
  if (arrival) afterwards.push(...await hooks.prepare("post-switch", { subject: arrival }));
  hooks.launch(afterwards);
  return result;
}

/**
 * For many branches without a worktree: removes in one step those that the guard lets go, and returns their results.
 * The others, or all after a failure, are left for `removeNamed` to deal with and explain.
 */
export async function removeBranchesTogether(
  session: Session,
  branches: readonly string[],
  policy: RemovalPolicy,
  journal: Journal,
): Promise<Map<string, RemoveResult>> {
  const [allowed, results]: [Removal[], Map<string, RemoveResult>] = [[], new Map()];
  try {
    for (const branch of branches) allowed.push(await judgeRemoval(session, { branch }, policy));
    await session.repo.refresh();
    const going = allowed.filter(({ branch, outcome }) =>
      outcome === "deleted" && holdersOf(session.repo, branch).length === 0
    );
    if (going.length > 0) await deleteBranches(journal, going);
    for (const removal of going) results.set(removal.branch ?? "", await announce(session, removal, "deleted"));
  } catch (error) {
    if (expectedFailure(error) instanceof Unsettled) throw error;
  }
  await session.repo.refresh();
  return results;
}
