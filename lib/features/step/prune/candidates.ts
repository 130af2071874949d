// Finds what `prune` proposes. Whether it may go is for the removal guard to say.
import type { Session } from "../../../config/session.ts";
import { branchesCreated, worktreeCreated } from "../../../git/age.ts";
import { describeCommits } from "../../../git/commits.ts";
import { Comparer } from "../../../git/compare.ts";
import { defaultBranchRef, requireDefaultBranch, staleDefaultBranch } from "../../../git/default_branch.ts";
import type { Repo } from "../../../git/repository.ts";
import { allFinished, limiter } from "../../../system/async.ts";
import { expectedFailure } from "../../../system/errors.ts";
import { exists } from "../../../system/files.ts";
import type { Named } from "../../../worktrees/names.ts";

export interface Candidate extends Named {
  /** The branch, or the path of a detached worktree. */
  name: string;
  /** The commit that was looked at. */
  tip: string;
  /** When it was made, in milliseconds, if that is known. */
  created?: number;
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
async function dated(repo: Repo, candidates: Candidate[]): Promise<Candidate[]> {
  const branches = await branchesCreated(repo, candidates.flatMap(({ branch }) => branch ?? []));
  return candidates.map((candidate) => {
    const ofBranch = branches.get(candidate.branch ?? "");
    if (!candidate.worktree) return { ...candidate, created: ofBranch };
    const ofWorktree = worktreeCreated(repo, candidate.worktree);
    return { ...candidate, created: ofWorktree && Math.max(ofWorktree, ofBranch ?? 0) };
  });
}

/** The integrated worktrees and branches, and the worktrees whose folder is gone. */
export async function findCandidates({ repo, host }: Session): Promise<Candidate[]> {
  const defaultBranch = await requireDefaultBranch(repo);
  const [target, all] = await Promise.all([defaultBranchRef(repo), everything(repo, defaultBranch)]);
  if (all.length === 0) return [];
  if (!target) throw staleDefaultBranch(defaultBranch);
  const commits = await describeCommits(repo.git, [target.sha, ...all.map(({ tip }) => tip)]);
  using comparer = new Comparer(repo, undefined, commits);
  const targets = await comparer.targets(target.sha, (await repo.refs()).get(target.upstream ?? "")?.sha);
  let checked = 0;
  const isFinished = async ({ worktree, branch, name, tip }: Candidate): Promise<boolean> => {
    host.report({ kind: "progress", message: `Checking ${name} (${++checked} of ${all.length})` });
    if (worktree && !exists(worktree.path)) return true;
    try {
      return branch !== undefined && await comparer.integration(targets, tip) !== undefined;
    } catch (error) {
      const { message } = expectedFailure(error);
      host.report({ kind: "warning", message: `Cannot tell whether ${name} is merged: ${message}` });
      return false;
    }
  };
  const inTurn = limiter(CONCURRENT_CHECKS);
  const finished = await allFinished(all.map((candidate) => inTurn(() => isFinished(candidate))));
  return dated(repo, all.filter((_, index) => finished[index]));
}
