import { assertNoAgentAtWork } from "../../../agents/guard.ts";
import type { Session } from "../../../config/session.ts";
import { findDefaultBranch } from "../../../git/default_branch.ts";
import { HEADS, isAncestor, mergeBase } from "../../../git/refs.ts";
import { baseOf, basesBelow } from "../../../git/stack_links.ts";
import { relink } from "../../../landing/relink.ts";
import { type BranchSource, settledChanges } from "../../../landing/source.ts";
import { type Journal, Unsettled } from "../../../safety/journal.ts";
import { journaled } from "../../../safety/operation.ts";
import { inQueues } from "../../../safety/queue.ts";
import { expectedFailure, UsageError, WtError } from "../../../system/errors.ts";
import { command } from "../../../system/text.ts";
import { requireNamed, withPrefix } from "../../../worktrees/names.ts";
import { type Onto, RebaseConflict, rebaseOnto } from "../rebase/onto.ts";
import { stackedFrom } from "./order.ts";
import { rebaseWithoutWorktree } from "./without_worktree.ts";

/** What to restack. */
export interface RestackOptions {
  /** The lowest branch, or its worktree. Default: the current one. */
  branch?: string;
  /** Every stacked branch. */
  all?: boolean;
  /** Report what would happen, and change nothing. */
  dryRun?: boolean;
}

/** One entry of `wt step restack --format=json`. After a dry run, what would happen if nothing conflicts. */
export interface RestackResult {
  /** The stacked branch. */
  branch: string;
  /** What it belongs on: its base or, once that is gone, the default branch. */
  base: string;
  /** `conflict` means that a rebase is paused in its worktree. One that was `skipped` is as it was. */
  outcome: "rebased" | "up_to_date" | "conflict" | "skipped";
  /** Why it is not on its base. */
  reason?: string;
}

async function ontoFor({ repo }: Session, branch: string): Promise<Onto & { isTrunk: boolean }> {
  const [refs, trunk] = await Promise.all([repo.refs(), findDefaultBranch(repo)]);
  const name = basesBelow(repo, branch).find((base) => refs.branch(base)) ?? trunk;
  const sha = refs.branch(name)?.sha;
  if (name !== undefined && sha !== undefined) return { name, sha, isTrunk: name === trunk };
  throw new WtError(
    `The base of ${branch} is gone, and there is no local default branch`,
    "Name one with `wt config state default-branch set <branch>`.",
  );
}

/** Refuses what would copy the default branch's commits, or those of a cycle, onto the base. */
async function assertBelongsOn({ repo }: Session, branch: string, head: string, onto: Onto): Promise<void> {
  if (baseOf(repo, basesBelow(repo, branch).at(-1) ?? branch) === branch) {
    throw new WtError(
      `${branch} is stacked on itself, by way of ${onto.name}`,
      `Take it off its base with ${command`git config --unset ${`branch.${branch}.wt-base`}`}.`,
    );
  }
  const trunk = await findDefaultBranch(repo);
  const tip = (await repo.refs()).branch(trunk)?.sha;
  const shared = tip && await mergeBase(repo.git, tip, head);
  if (!shared || await isAncestor(repo.git, shared, onto.sha)) return;
  throw new WtError(
    `${branch} builds on a newer ${trunk} than its base ${onto.name} does`,
    `Run \`wt step rebase\` in the worktree of ${onto.name}, then restack again.`,
  );
}

/** The branch's worktree, if it has one. Refuses one that is busy. */
async function idleSource(session: Session, branch: string, head: string): Promise<BranchSource | undefined> {
  const { repo } = session;
  const worktree = repo.worktreeOf(branch);
  if (!worktree) return undefined;
  await assertNoAgentAtWork(repo, worktree);
  const changes = await settledChanges(session, worktree);
  return { worktree, git: repo.git.at(worktree.path), ref: HEADS + branch, changes, branch, head };
}

/** Returns whether the branch had to move. Without a journal, it only tells. */
async function bringOntoBase(
  session: Session,
  branch: string,
  baseMoved: boolean,
  journal?: Journal,
): Promise<boolean> {
  const { repo, host } = session;
  const onto = await ontoFor(session, branch);
  const head = (await repo.refs()).branch(branch)?.sha;
  if (head === undefined) throw new WtError(`${branch} was deleted meanwhile`, "Run the command again.");
  if (!baseMoved && await isAncestor(repo.git, onto.sha, head)) return false;
  if (!baseMoved) await assertBelongsOn(session, branch, head, onto);
  const source = await idleSource(session, branch, head);
  if (!journal) {
    host.report({ kind: "plan", message: `Would rebase ${branch} onto ${onto.name}` });
    return true;
  }
  if (source) await rebaseOnto(journal, source, onto, { flattens: false });
  else await rebaseWithoutWorktree(journal, branch, head, onto);
  await relink(journal, branch, onto.isTrunk ? undefined : { base: onto.name, builtOn: onto.sha });
  return true;
}

function bringInTurn(journal: Journal, branch: string): Promise<boolean> {
  const { session } = journal;
  return inQueues(session, [HEADS + branch], `restack of ${branch}`, async () => {
    await session.repo.refresh();
    return bringOntoBase(session, branch, false, journal);
  });
}

/** Tells of a failure that concerns this branch alone. */
function setback(
  { host }: Session,
  branch: string,
  error: unknown,
): Pick<RestackResult, "outcome" | "reason"> {
  const { message, hint } = expectedFailure(error);
  if (error instanceof Unsettled || host.signal?.aborted) throw error;
  if (error instanceof RebaseConflict) {
    host.report({ kind: "warning", message, hint: `${hint} Once it is resolved, run this command again.` });
    return { outcome: "conflict", reason: message };
  }
  host.report({ kind: "warning", message: `Skipped ${branch}: ${message}`, hint });
  return { outcome: "skipped", reason: message };
}

async function restackEach(session: Session, branches: string[], journal?: Journal): Promise<RestackResult[]> {
  const { host } = session;
  const results = new Map<string, RestackResult>();
  for (const branch of branches) {
    const { name: base } = await ontoFor(session, branch);
    const below = results.get(base);
    if (below?.reason !== undefined) {
      const reason = `Its base ${base} is not restacked yet`;
      host.report({ kind: "info", message: `${branch} waits for its base ${base}` });
      results.set(branch, { branch, base, outcome: "skipped", reason });
      continue;
    }
    try {
      const moved =
        await (journal ? bringInTurn(journal, branch) : bringOntoBase(session, branch, below?.outcome === "rebased"));
      if (!moved) host.report({ kind: "info", message: `${branch} is already up to date with ${base}` });
      results.set(branch, { branch, base, outcome: moved ? "rebased" : "up_to_date" });
    } catch (error) {
      results.set(branch, { branch, base, ...setback(session, branch, error) });
    }
  }
  return [...results.values()];
}

async function lowestBranch(session: Session, name: string | undefined): Promise<string> {
  const { branch } = await requireNamed(session, name === undefined ? "@" : await withPrefix(session, name));
  if (branch !== undefined) return branch;
  throw new WtError("The worktree is detached: it is on no branch", "Name a branch, or add --all.");
}

/** Rebases stacked branches onto their bases, from the bottom up. One that cannot move holds back only those above it. */
export async function restack(session: Session, options: RestackOptions = {}): Promise<RestackResult[]> {
  session.config.assertValid();
  if (options.all && options.branch !== undefined) {
    throw new UsageError("`all` takes no branch", "Leave out one of them.");
  }
  const bottom = options.all ? undefined : await lowestBranch(session, options.branch);
  const branches = await stackedFrom(session, bottom);
  if (branches.length === 0) {
    session.host.report({
      kind: "info",
      message: bottom === undefined ? "No branch is stacked" : `${bottom} has no base, and no branch is stacked on it`,
      hint: "Stack one with `wt switch --create <name> --base <branch>`.",
    });
  }
  if (options.dryRun) return restackEach(session, branches);
  return journaled(
    session,
    `restack ${bottom ?? "all branches"}`,
    (journal) => restackEach(session, branches, journal),
  );
}
