import type { Session } from "../../config/session.ts";
import type { HookType } from "../../config/settings.ts";
import { primaryWorktree } from "../../git/default_branch.ts";
import { isAncestor } from "../../git/refs.ts";
import { HookFailed, Hooks, type Occasion, runsInBackground } from "../../hooks/hooks.ts";
import type { Operation } from "../../landing/operation.ts";
import { type BranchSource, changesLeftOver, changesToCommit, stillAt } from "../../landing/source.ts";
import { findTarget, inTurnAt, type Target } from "../../landing/target.ts";
import { isCallersTurn } from "../../safety/queue.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { isDirectory } from "../../system/files.ts";
import { contains } from "../../system/path.ts";
import { command } from "../../system/text.ts";
import { hooksOfRemoval, removeNamed } from "../remove/carry_out.ts";
import { COMMIT_HOOKS, commitOccasion, commitWork, reachesHooks } from "../step/commit/commit_work.ts";
import { settingsForMessage } from "../step/commit/message.ts";
import { land, notRebased } from "../step/push/land.ts";
import { rebaseOnto, sparingPublished } from "../step/rebase/onto.ts";
import type { MergePlan } from "./plan.ts";
import { forgetStop } from "./stopped.ts";

/** What a merge did, as `wt merge --format=json` prints it. After a dry run, what it would do. */
export interface MergeResult {
  /** The branch that was landed. */
  branch: string;
  /** The branch that it landed on. */
  target: string;
  /** Uncommitted work went into a commit. */
  committed: boolean;
  /** Earlier commits were folded into one. */
  squashed: boolean;
  /** The branch was rebased onto the target. */
  rebased: boolean;
  /** The worktree was removed. */
  removed: boolean;
  /** After a dry run that foresees a conflict: the files. */
  conflicts?: string[];
}

/** One branch's way to the target. */
export interface Landing extends Operation {
  /** A conflict leaves the rebase open in the worktree. */
  pauses: boolean;
  /** What has been done so far, which a failure does not take back by itself. */
  done: { committed?: boolean; squashed?: boolean; landed?: boolean };
}

function mergeOccasion({ worktree }: BranchSource, { branch, worktrees }: Target): Occasion {
  return { subject: worktree, variables: { target: branch, target_worktree_path: worktrees[0]?.path } };
}

/** In its turn, rebases onto the target as it is then, tests and lands. Returns the commit that landed. */
function rebaseAndLand(
  session: Session,
  plan: MergePlan,
  source: BranchSource,
  { hooks, journal, pauses }: Landing,
): Promise<string> {
  const { git } = session.repo;
  return inTurnAt(session, plan.target, `merge of ${source.branch} into ${plan.target.branch}`, async (target) => {
    // The wait can be long, and `pre-merge` must test the commit that lands.
    const worktree = stillAt(session, { ...source.worktree, head: source.head }, "merge");
    if (!plan.rebase && !await isAncestor(git, target.sha, source.head)) throw notRebased(source.branch, target);
    const flattens = plan.rebase && session.config.follows("merge-commits");
    const named = { name: target.branch, sha: target.sha };
    const onto = flattens ? await sparingPublished(session, source, named) : named;
    const tip = await rebaseOnto(journal, { ...source, worktree }, onto, { pauses, flattens });
    const remedy = "Nothing was merged. Mend the cause, then run `wt merge` again.";
    await hooks.run("pre-merge", mergeOccasion(source, target), remedy);
    if (hooks.has("pre-merge")) await session.repo.refresh();
    const { sha, worktrees } = await findTarget(session, target.branch);
    // The hook may have landed it, with `wt step push`.
    if (tip !== target.sha && sha === tip) return tip;
    await land(session, source.branch, tip, { ...target, worktrees }, { fastForward: plan.ff, journal });
    return tip;
  });
}

/** The merge has landed, so a worktree that has to stay is worth only a warning, unless a hook says stop. */
async function cleanUp(session: Session, { source, target }: MergePlan, operation: Operation): Promise<boolean> {
  const { repo, config, host } = session;
  // A marker or var that was set during the wait goes with the branch too.
  await Promise.all([repo.refresh(), repo.refs(), repo.refreshConfig()]);
  const worktree = repo.worktreeAt(source.worktree.path);
  if (worktree?.branch !== source.branch) return false;
  try {
    const request = {
      deleteBranch: config.get("remove.delete-branch"),
      // An agent that has committed meanwhile is still at work.
      onlyIntegrated: true,
      target: target.branch,
      refuge: target.worktrees[0]?.path,
    };
    await removeNamed(session, { worktree, branch: source.branch }, request, operation);
    return true;
  } catch (error) {
    const { message, hint, exitCode } = expectedFailure(error);
    const staysByDesign = worktree.locked !== undefined ||
      repo.worktrees.some(({ path }) => path !== worktree.path && contains(worktree.path, path));
    if (error instanceof HookFailed || (config.follows("exit-codes") && !staysByDesign)) {
      const next = command`wt remove ${source.branch}`;
      throw new WtError(
        message,
        `The merge has landed, and the worktree stays. Mend the cause, then run ${next}.`,
        exitCode,
      );
    }
    host.report({ kind: "warning", message: `Kept the worktree. ${message}`, hint });
    return false;
  }
}

export async function approveHooks(session: Session, plan: MergePlan): Promise<Hooks> {
  const changes = changesToCommit(plan.source.changes, plan.stage).length;
  const commits = plan.squash ? reachesHooks(session, changes, plan.commits.length) : changes > 0;
  const types: HookType[] = [
    ...commits ? COMMIT_HOOKS : [],
    "pre-merge",
    ...plan.remove ? hooksOfRemoval(session, plan.source.worktree) : [],
    "post-merge",
  ];
  const hooks = await Hooks.approve(session, {
    types: plan.hooks ? types : [],
    settings: commits ? settingsForMessage(session, plan.message) : [],
  });
  if (!hooks.has("pre-merge") || !await isCallersTurn(session, plan.target.ref)) return hooks;
  throw new WtError(
    `A hook of a merge into ${plan.target.branch} started this merge, which would run that hook again`,
    "Take `wt merge` out of the hook, or give it --no-hooks.",
  );
}

export async function carryOut(session: Session, plan: MergePlan, operation: Landing): Promise<MergeResult> {
  const { repo, config, host } = session;
  const { hooks, done } = operation;
  const { source, target, stage, message } = plan;
  const { committed, squashed, head = source.head } = await commitWork(session, source, {
    stage,
    message,
    squashSince: plan.squash ? plan.base : undefined,
    commits: plan.commits,
    target: target.branch,
    ...operation,
  });
  if (message !== undefined && !committed && !squashed && !done.committed && !done.squashed) {
    host.report({ kind: "info", message: "There is nothing to commit or squash, so the message is not used" });
  }
  // To Worktrunk, any commit that the squash step makes is a squash, and commits that cancel out make none.
  const isTheirs = plan.squash && config.follows("json-shapes");
  const made = isTheirs
    ? { committed: false, squashed: (committed || squashed) && head !== plan.base }
    : { committed, squashed };
  done.committed ||= made.committed;
  done.squashed ||= made.squashed;
  const postCommit = made.committed || made.squashed
    ? await hooks.prepare("post-commit", commitOccasion(session, source, target.branch))
    : [];
  const refuge = target.worktrees[0]?.path ?? (await primaryWorktree(repo))?.path ?? repo.path;
  try {
    const changes = changesLeftOver(source.changes, stage);
    const tip = await rebaseAndLand(session, plan, { ...source, head, changes }, operation);
    done.landed = true;
    forgetStop(repo, source.worktree);
    const occasion = { ...mergeOccasion(source, target), cwd: refuge };
    const postMerge = await hooks.prepare("post-merge", occasion);
    const removed = plan.remove && await cleanUp(session, plan, operation);
    if (removed && postMerge[0] && config.follows("hook-variables")) postMerge[0].variables.upstream = undefined;
    if (runsInBackground(config, "post-merge")) hooks.launch(postMerge);
    else await hooks.runOrWarn("post-merge", { ...occasion, variables: postMerge[0]?.variables });
    return {
      branch: source.branch,
      target: target.branch,
      committed: done.committed,
      squashed: done.squashed,
      rebased: tip !== head,
      removed,
    };
  } finally {
    // Started any earlier, it would race the rebase and lose its folder to the clean-up.
    const cwd = isDirectory(source.worktree.path) ? source.worktree.path : refuge;
    const isSkipped = cwd !== source.worktree.path && config.follows("idle-hooks");
    if (!host.signal?.aborted && !isSkipped) hooks.launch(postCommit.map((hook) => ({ ...hook, cwd })));
  }
}
