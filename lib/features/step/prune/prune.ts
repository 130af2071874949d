import type { Session } from "../../../config/session.ts";
import type { IntegrationReason } from "../../../git/compare.ts";
import { Hooks } from "../../../hooks/hooks.ts";
import { journaled } from "../../../safety/operation.ts";
import { judgeRemoval } from "../../../safety/removal_guard.ts";
import { CONCURRENT_TASKS } from "../../../status/concurrency.ts";
import { allFinished, lazy, limiter } from "../../../system/async.ts";
import { expectedFailure, UsageError, WtError } from "../../../system/errors.ts";
import { someOf } from "../../../system/text.ts";
import type { Named } from "../../../worktrees/names.ts";
import { removeBranchesTogether, removeNamed, type RemoveResult } from "../../remove/carry_out.ts";
import type { RemoveReport } from "../../remove/remove.ts";
import { approveHooks } from "./approval.ts";
import { type Candidate, findCandidates } from "./candidates.ts";
import { parseDuration } from "./duration.ts";

/** How to prune. */
export interface PruneOptions {
  /** Leave what is younger than this, such as `0s`, `30m` or `2d`. Default: `1h`, or Worktrunk's `1d`. */
  minAge?: string;
  /** Delete the files before returning, not in the background. */
  foreground?: boolean;
  /** Whether hooks run. Default: they do. */
  hooks?: boolean;
  /** Decide and report, but change nothing. */
  dryRun?: boolean;
}

/** One entry of `wt step prune --format=json`. */
export interface PruneResult extends RemoveResult {
  branch_deleted: boolean;
  /** How it relates to `target`, such as "ancestor of". Both are `null` for a stale entry that is not merged. */
  reason: string | null;
  target: string | null;
}

export interface PruneReport extends RemoveReport {
  removed: PruneResult[];
}

const REASONS: Record<IntegrationReason, string> = {
  "same-commit": "same commit as",
  "ancestor": "ancestor of",
  "no-added-changes": "no added changes on",
  "trees-match": "tree matches",
  "merge-adds-nothing": "all changes in",
  "patch-id-match": "all changes in",
};

function minimumAge({ config }: Session, written: string | undefined): number {
  const minimum = parseDuration(written ?? (config.follows("prune-age") ? "1d" : "1h"));
  if (minimum !== undefined) return minimum;
  const [message, hint] = [`--min-age cannot be ${JSON.stringify(written)}`, "Give a time such as 0s, 30m, 1h or 2d."];
  throw config.follows("exit-codes") ? new WtError(message, hint) : new UsageError(message, hint);
}

function explained(result: RemoveResult, { merged }: Candidate): PruneResult {
  return {
    ...result,
    branch_deleted: result.branch_outcome === "deleted",
    reason: merged ? REASONS[merged.reason] : null,
    target: merged?.target ?? null,
  };
}

/** A new branch equals the default branch, so only its age tells it from a finished one. */
function oldEnough({ host }: Session, candidates: Candidate[], minimum: number): Candidate[] {
  const isOld = ({ created }: Candidate): boolean =>
    minimum === 0 || (created !== undefined && Date.now() - created >= minimum);
  const young = candidates.filter((candidate) => !isOld(candidate)).map(({ name }) => name);
  if (young.length > 0) {
    host.report({
      kind: "info",
      message: `Skipped as too young, or of unknown age: ${someOf(young)}`,
      hint: "--min-age=0s includes those that have no uncommitted work.",
    });
  }
  return candidates.filter(isOld);
}

/** In bulk, a dirty or locked worktree is passed over, not an error. */
async function objectionTo(session: Session, candidate: Candidate): Promise<string | undefined> {
  if (!candidate.worktree) return undefined;
  session.host.report({ kind: "progress", message: `Inspecting ${candidate.name}` });
  try {
    await judgeRemoval(session, candidate, { deleteBranch: false });
    return undefined;
  } catch (error) {
    return `Skipped ${candidate.name}: ${expectedFailure(error).message}`;
  }
}

/** The candidate as it is now: a prompt, or the hooks of the others, may have taken a while. */
async function stillFinished({ repo }: Session, { worktree, branch, name, tip }: Candidate): Promise<Named> {
  const fresh = worktree ? repo.worktreeAt(worktree.path) : repo.worktreeOf(branch);
  const sameWorktree = worktree ? fresh && fresh.branch === branch && fresh.prunable === worktree.prunable : !fresh;
  if (sameWorktree && ((await repo.refs()).branch(branch)?.sha ?? fresh?.head) === tip) {
    return { worktree: fresh, branch };
  }
  throw new WtError(`${name} changed meanwhile, so it stays`, "Look at it with `wt list --branches`.");
}

/** The branches without a worktree that are still where they were found. */
async function unmoved({ repo }: Session, candidates: readonly Candidate[]): Promise<string[]> {
  const refs = await repo.refs();
  return candidates.filter(({ worktree, branch, tip }) => !worktree && refs.branch(branch)?.sha === tip).map((
    { name },
  ) => name);
}

/** Removes integrated worktrees and branches, and the entries of worktrees whose folder is gone. Never by force. */
export async function prune(session: Session, options: PruneOptions = {}): Promise<PruneReport> {
  const { repo, config, host, current } = session;
  const { foreground, dryRun } = options;
  const minimum = minimumAge(session, options.minAge);
  config.assertValid();
  const old = oldEnough(session, await findCandidates(session), minimum);
  const inTurn = limiter(CONCURRENT_TASKS);
  const objections = await allFinished(old.map((candidate) => inTurn(() => objectionTo(session, candidate))));
  for (const message of objections) if (message) host.report({ kind: "info", message });
  const finished = old.filter((_, position) => !objections[position]);
  if (finished.length === 0) host.report({ kind: "info", message: "Nothing to prune" });
  const { hooks, chosen } = options.hooks === false || dryRun
    ? { hooks: Hooks.none(session), chosen: finished }
    : await approveHooks(session, finished);
  const isCurrent = ({ worktree }: Candidate): number =>
    Number(worktree !== undefined && worktree.path === current?.path);
  if (!dryRun || !config.follows("json-shapes")) chosen.sort((a, b) => isCurrent(a) - isCurrent(b));
  const report: PruneReport = { removed: [], refused: [] };
  await repo.refresh();
  await journaled(session, `prune ${someOf(chosen.map(({ name }) => name))}`, async (journal) => {
    const request = { deleteBranch: true, onlyIntegrated: true, inBulk: true, dryRun };
    const together = lazy(async () =>
      removeBranchesTogether(session, await unmoved(session, chosen), request, journal)
    );
    for (const candidate of chosen) {
      try {
        const result = (candidate.worktree || dryRun ? undefined : (await together()).get(candidate.name)) ??
          await removeNamed(session, await stillFinished(session, candidate), request, { hooks, journal });
        report.removed.push(explained(result, candidate));
      } catch (error) {
        report.refused.push({ name: candidate.name, error: expectedFailure(error) });
        await repo.refresh();
      }
    }
  }, { foreground });
  return report;
}
