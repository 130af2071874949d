import type { Session } from "../../../config/session.ts";
import { Hooks } from "../../../hooks/hooks.ts";
import { journaled } from "../../../safety/operation.ts";
import { judgeRemoval } from "../../../safety/removal_guard.ts";
import { expectedFailure, UsageError, WtError } from "../../../system/errors.ts";
import { someOf } from "../../../system/text.ts";
import type { Named } from "../../../worktrees/names.ts";
import { REMOVAL_HOOKS, removeNamed } from "../../remove/carry_out.ts";
import type { RemoveReport } from "../../remove/remove.ts";
import { type Candidate, findCandidates } from "./candidates.ts";

/** How to prune. */
export interface PruneOptions {
  /** Leave what is younger than this, such as `0s`, `30m` or `2d`. Default: `1h`. */
  minAge?: string;
  /** Delete the files before returning, not in the background. */
  foreground?: boolean;
  /** Whether hooks run. Default: they do. */
  hooks?: boolean;
  /** Decide and report, but change nothing. */
  dryRun?: boolean;
}

const SECONDS_IN: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

function milliseconds(duration: string): number {
  if (!/^(0|(\d+[smhdw])+)$/.test(duration)) {
    throw new UsageError(`--min-age cannot be ${JSON.stringify(duration)}`, "Give a time such as 0s, 30m, 1h or 2d.");
  }
  return [...duration.matchAll(/(\d+)(\D)/g)]
    .reduce((total, [, count, unit = ""]) => total + Number(count) * (SECONDS_IN[unit] ?? 0) * 1000, 0);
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
      hint: "Include them with --min-age=0s.",
    });
  }
  return candidates.filter(isOld);
}

/** In bulk, a dirty or locked worktree is passed over, not an error. */
async function passesGuard(session: Session, candidate: Candidate): Promise<boolean> {
  if (!candidate.worktree) return true;
  session.host.report({ kind: "progress", message: `Inspecting ${candidate.name}` });
  try {
    await judgeRemoval(session, candidate, { deleteBranch: false });
    return true;
  } catch (error) {
    session.host.report({ kind: "info", message: `Skipped ${candidate.name}: ${expectedFailure(error).message}` });
    return false;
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

/** Removes integrated worktrees and branches, and the entries of worktrees whose folder is gone. Never by force. */
export async function prune(session: Session, options: PruneOptions = {}): Promise<RemoveReport> {
  const { repo, config, host, current } = session;
  const { foreground, dryRun } = options;
  const minimum = milliseconds(options.minAge ?? "1h");
  config.assertValid();
  const chosen: Candidate[] = [];
  for (const candidate of oldEnough(session, await findCandidates(session), minimum)) {
    if (await passesGuard(session, candidate)) chosen.push(candidate);
  }
  if (chosen.length === 0) host.report({ kind: "info", message: "Nothing to prune" });
  const runsHooks = options.hooks !== false && !dryRun && chosen.some(({ worktree }) => worktree);
  const hooks = await Hooks.approve(session, { types: runsHooks ? REMOVAL_HOOKS : [] });
  const isCurrent = ({ worktree }: Candidate): number =>
    Number(worktree !== undefined && worktree.path === current?.path);
  const report: RemoveReport = { removed: [], refused: [] };
  await repo.refresh();
  await journaled(session, `prune ${someOf(chosen.map(({ name }) => name))}`, async (journal) => {
    for (const candidate of chosen.sort((a, b) => isCurrent(a) - isCurrent(b))) {
      try {
        const named = await stillFinished(session, candidate);
        report.removed.push(
          await removeNamed(session, named, { deleteBranch: true, onlyIntegrated: true, dryRun }, {
            hooks,
            journal,
          }),
        );
      } catch (error) {
        report.refused.push({ name: candidate.name, error: expectedFailure(error) });
        await repo.refresh();
      }
    }
  }, { foreground });
  return report;
}
