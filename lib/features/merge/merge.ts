import { type Session, sessionFor } from "../../config/session.ts";
import type { HookType } from "../../config/settings.ts";
import { primaryWorktree } from "../../git/default_branch.ts";
import { isAncestor } from "../../git/refs.ts";
import { HookFailed, Hooks, type Occasion, runsInBackground } from "../../hooks/hooks.ts";
import type { Operation } from "../../landing/operation.ts";
import { type BranchSource, changesLeftOver, changesToCommit, stillAt } from "../../landing/source.ts";
import { findTarget, inTurnAt, type Target } from "../../landing/target.ts";
import { journaled } from "../../safety/operation.ts";
import { isCallersTurn } from "../../safety/queue.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { isDirectory } from "../../system/files.ts";
import { contains } from "../../system/path.ts";
import { command, plural } from "../../system/text.ts";
import { hooksOfRemoval, removeNamed } from "../remove/carry_out.ts";
import { COMMIT_HOOKS, commitOccasion, commitWork, reachesHooks } from "../step/commit/commit_work.ts";
import { settingsForMessage } from "../step/commit/message.ts";
import { land, notRebased } from "../step/push/land.ts";
import { rebaseOnto, sparingPublished } from "../step/rebase/onto.ts";
import { choose, type MergeOptions } from "./options.ts";
import { type MergePlan, planMerge } from "./plan.ts";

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
}

function mergeOccasion({ worktree }: BranchSource, { branch, worktrees }: Target): Occasion {
  return { subject: worktree, variables: { target: branch, target_worktree_path: worktrees[0]?.path } };
}

function describePlan({ host }: Session, plan: MergePlan): MergeResult {
  const { source, target, commits: { length: commits } } = plan;
  const changes = changesToCommit(source.changes, plan.stage).length;
  const squashed = commits > (changes > 0 ? 0 : 1);
  const removed = plan.remove && changesLeftOver(source.changes, plan.stage).length === 0 &&
    source.worktree.locked === undefined;
  const steps: [boolean, string][] = [
    [changes > 0, `commit changes to ${plural(changes, "file")}`],
    [squashed, `squash ${plural(commits, "commit")} into one`],
    [plan.behind, `rebase ${source.branch} onto ${target.branch}`],
    [true, plan.ff ? `fast-forward ${target.branch}` : `make a merge commit on ${target.branch}`],
    [removed, `remove ${host.showPath(source.worktree.path)}`],
  ];
  for (const [, step] of steps.filter(([applies]) => applies)) host.report({ kind: "plan", message: `Would ${step}` });
  return {
    branch: source.branch,
    target: target.branch,
    committed: changes > 0,
    squashed,
    rebased: plan.behind,
    removed,
  };
}

/** In its turn, rebases onto the target as it is then, tests and lands. Returns the commit that landed. */
function rebaseAndLand(
  session: Session,
  plan: MergePlan,
  source: BranchSource,
  { hooks, journal }: Operation,
): Promise<string> {
  const { git } = session.repo;
  return inTurnAt(session, plan.target, `merge of ${source.branch} into ${plan.target.branch}`, async (target) => {
    // The wait can be long, and `pre-merge` must test the commit that lands.
    const worktree = stillAt(session, { ...source.worktree, head: source.head }, "merge");
    if (!plan.rebase && !await isAncestor(git, target.sha, source.head)) throw notRebased(source.branch, target);
    const flattens = plan.rebase && session.config.follows("merge-commits");
    const named = { name: target.branch, sha: target.sha };
    const onto = flattens ? await sparingPublished(session, source, named) : named;
    const tip = await rebaseOnto(journal, { ...source, worktree }, onto, { flattens });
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

function approveHooks(session: Session, plan: MergePlan): Promise<Hooks> {
  const changes = changesToCommit(plan.source.changes, plan.stage).length;
  const commits = plan.squash ? reachesHooks(session, changes, plan.commits.length) : changes > 0;
  const types: HookType[] = [
    ...commits ? COMMIT_HOOKS : [],
    "pre-merge",
    ...plan.remove ? hooksOfRemoval(session, plan.source.worktree) : [],
    "post-merge",
  ];
  return Hooks.approve(session, {
    types: plan.hooks ? types : [],
    settings: commits ? settingsForMessage(session, plan.message) : [],
  });
}

async function carryOut(session: Session, plan: MergePlan, operation: Operation): Promise<MergeResult> {
  const { repo, config, host } = session;
  const { hooks } = operation;
  const { source, target, stage, message } = plan;
  const { committed, squashed, head = source.head } = await commitWork(session, source, {
    stage,
    message,
    squashSince: plan.squash ? plan.base : undefined,
    commits: plan.commits,
    target: target.branch,
    ...operation,
  });
  if (message !== undefined && !committed && !squashed) {
    host.report({ kind: "info", message: "There is nothing to commit or squash, so the message is not used" });
  }
  // To Worktrunk, any commit that the squash step makes is a squash, and commits that cancel out make none.
  const isTheirs = plan.squash && config.follows("json-shapes");
  const made = isTheirs
    ? { committed: false, squashed: (committed || squashed) && head !== plan.base }
    : { committed, squashed };
  const postCommit = made.committed || made.squashed
    ? await hooks.prepare("post-commit", commitOccasion(session, source, target.branch))
    : [];
  const refuge = target.worktrees[0]?.path ?? (await primaryWorktree(repo))?.path ?? repo.path;
  try {
    const changes = changesLeftOver(source.changes, stage);
    const tip = await rebaseAndLand(session, plan, { ...source, head, changes }, operation);
    const occasion = { ...mergeOccasion(source, target), cwd: refuge };
    const postMerge = await hooks.prepare("post-merge", occasion);
    const removed = plan.remove && await cleanUp(session, plan, operation);
    if (removed && postMerge[0] && config.follows("hook-variables")) postMerge[0].variables.upstream = undefined;
    if (runsInBackground(config, "post-merge")) hooks.launch(postMerge);
    else await hooks.runOrWarn("post-merge", { ...occasion, variables: postMerge[0]?.variables });
    return { branch: source.branch, target: target.branch, ...made, rebased: tip !== head, removed };
  } finally {
    // Started any earlier, it would race the rebase and lose its folder to the clean-up.
    const cwd = isDirectory(source.worktree.path) ? source.worktree.path : refuge;
    const isSkipped = cwd !== source.worktree.path && config.follows("idle-hooks");
    if (!host.signal?.aborted && !isSkipped) hooks.launch(postCommit.map((hook) => ({ ...hook, cwd })));
  }
}

/** Commits, squashes, rebases, lands on the target and cleans up. Never fetches or pushes. */
export async function merge(session: Session, options: MergeOptions = {}): Promise<MergeResult> {
  const plan = await planMerge(session, choose(options, session.config));
  if (options.dryRun) return describePlan(session, plan);
  session = await sessionFor(session, plan.source.worktree);
  const hooks = await approveHooks(session, plan);
  if (hooks.has("pre-merge") && await isCallersTurn(session, plan.target.ref)) {
    throw new WtError(
      `A hook of a merge into ${plan.target.branch} started this merge, which would run that hook again`,
      "Take `wt merge` out of the hook, or give it --no-hooks.",
    );
  }
  const summary = `merge ${plan.source.branch} into ${plan.target.branch}`;
  return journaled(session, summary, (journal) => carryOut(session, plan, { hooks, journal }));
}
