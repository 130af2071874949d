// Finds what `prune` proposes. Whether it may go is for the removal guard to say.
import type { Session } from "../../../config/session.ts";
import { branchesCreated, branchStored, worktreeCreated } from "../../../git/age.ts";
import { describeCommits } from "../../../git/commits.ts";
import { Comparer, type IntegrationReason } from "../../../git/compare.ts";
import { defaultBranchRef, requireDefaultBranch, staleDefaultBranch } from "../../../git/default_branch.ts";
import { tipsMergedInto } from "../../../git/merged.ts";
import { shortName } from "../../../git/refs.ts";
import { isStale } from "../../../git/registration.ts";
import type { Repo } from "../../../git/repository.ts";
import { FactCache } from "../../../status/cache.ts";
import { allFinished, limiter } from "../../../system/async.ts";
import { expectedFailure } from "../../../system/errors.ts";
import type { Named } from "../../../worktrees/names.ts";

export interface Candidate extends Named {
  /** The branch, or the path of a detached worktree. */
  name: string;
  /** The commit that was looked at. */
  tip: string;
  /** When it was made, in milliseconds, if that is known. */
  created?: number;
  /** Why it has nothing left to give, and to which branch. A stale entry may go without. */
  merged?: { reason: IntegrationReason; target: string };
}

const CONCURRENT_CHECKS = 8;

/** Every linked worktree and every branch without one, apart from the default branch and those with no commit. */
async function everything(repo: Repo, defaultBranch: string): Promise<Candidate[]> {
  const refs = await repo.refs();
  const inUse = new Set(repo.worktrees.map(({ branch }) => branch));
  const named: Named[] = [
    ...repo.worktrees.filter(({ main }) => !main).map((worktree) => ({ worktree, branch: worktree.branch })),
    ...refs.branchNames().filter((branch) => !inUse.has(branch)).map((branch) => ({ branch })),
  ];
  return named.flatMap(({ worktree, branch }) => {
    const [name, tip] = [branch ?? worktree?.path, refs.branch(branch)?.sha ?? worktree?.head];
    return name && tip && branch !== defaultBranch ? [{ worktree, branch, name, tip }] : [];
  });
}

/** A worktree is as young as the younger of itself and its branch. */
function madeAt(repo: Repo, { worktree }: Named, ofBranch: number | undefined): number | undefined {
  if (!worktree) return ofBranch;
  const ofWorktree = worktreeCreated(repo, worktree);
  return ofWorktree && Math.max(ofWorktree, ofBranch ?? 0);
}

/** For Worktrunk a stale entry is never too young, and a branch without a reflog is as old as its file. */
function madeAtForWorktrunk(
  repo: Repo,
  { worktree, branch = "" }: Named,
  ofBranch: number | undefined,
): number | undefined {
  if (!worktree) return ofBranch ?? branchStored(repo, branch);
  return isStale(worktree) ? -Infinity : worktreeCreated(repo, worktree);
}

async function dated({ repo, config }: Session, candidates: Candidate[]): Promise<Candidate[]> {
  const branches = await branchesCreated(repo, candidates.flatMap(({ branch }) => branch ?? []));
  const date = config.follows("prune-age") ? madeAtForWorktrunk : madeAt;
  return candidates.map((each) => ({ ...each, created: date(repo, each, branches.get(each.branch ?? "")) }));
}

/** The integrated worktrees and branches, and the stale entries. Worktrunk asks only whether a commit is integrated. */
export async function findCandidates(session: Session): Promise<Candidate[]> {
  const { repo, config, host } = session;
  const defaultBranch = await requireDefaultBranch(repo);
  const [target, all] = await Promise.all([defaultBranchRef(repo), everything(repo, defaultBranch)]);
  if (all.length === 0) return [];
  if (!target) throw staleDefaultBranch(defaultBranch);
  host.report({ kind: "progress", message: "Looking for merged branches" });
  const [commits, cache] = await Promise.all([
    describeCommits(repo.git, [target.sha, ...all.map(({ tip }) => tip)]),
    FactCache.open(repo, "facts"),
    tipsMergedInto(repo, target.sha).catch(expectedFailure),
  ]);
  using comparer = new Comparer(repo, cache, commits);
  const { measure, all: targets } = await comparer.targets(
    target.sha,
    (await repo.refs()).get(target.upstream ?? "")?.sha,
  );
  const plainly = await tipsMergedInto(repo, measure).catch((error) => void expectedFailure(error));
  await comparer.expect(measure, all.map(({ tip }) => tip).filter((tip) => !plainly?.has(tip)));
  const howMerged = async ({ name, tip }: Candidate): Promise<Candidate["merged"]> => {
    try {
      for (const sha of new Set([measure, ...targets])) {
        const isPlain = sha === measure && sha !== tip && plainly?.has(tip);
        const reason = isPlain ? "ancestor" : (await comparer.compare(sha, tip)).integration;
        if (reason) return { reason, target: shortName(sha === target.sha ? target.name : target.upstream ?? "") };
      }
    } catch (error) {
      const { message } = expectedFailure(error);
      host.report({ kind: "warning", message: `Cannot tell whether ${name} is merged: ${message}` });
    }
    return undefined;
  };
  const byCommit = config.follows("prune-age");
  let checked = 0;
  const ifFinished = async (candidate: Candidate): Promise<Candidate[]> => {
    const { worktree, branch, name } = candidate;
    host.report({ kind: "progress", message: `Checking ${name} (${++checked} of ${all.length})` });
    const stale = worktree !== undefined && isStale(worktree);
    const merged = byCommit || stale || branch !== undefined ? await howMerged(candidate) : undefined;
    return merged || (stale && !byCommit) ? [{ ...candidate, merged }] : [];
  };
  const inTurn = limiter(CONCURRENT_CHECKS);
  const finished = (await allFinished(all.map((candidate) => inTurn(() => ifFinished(candidate))))).flat();
  return dated(session, finished);
}
