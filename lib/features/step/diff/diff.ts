import type { Session } from "../../../config/session.ts";
import { Comparer } from "../../../git/compare.ts";
import { emptyTree } from "../../../git/diff.ts";
import type { Git } from "../../../git/git.ts";
import { filteringPager } from "../../../git/pager.ts";
import { mergeBase } from "../../../git/refs.ts";
import type { Repo } from "../../../git/repository.ts";
import { WHOLE_INDEX } from "../../../git/index_file.ts";
import { withSnapshotIndex } from "../../../git/snapshot.ts";
import { WtError } from "../../../system/errors.ts";
import { contains } from "../../../system/path.ts";
import { assertPresent, findNamed, type Named, requireWorktree, resolveRevision } from "../../../worktrees/names.ts";

export interface DiffOptions {
  /** The branch or commit to measure against. Default: the default branch. */
  target?: string;
  /** The worktree, branch or other revision to show. Default: the current worktree. */
  branch?: string;
  /** Passed on to `git diff`. */
  gitArgs?: readonly string[];
}

/** Where a commit's own work begins. What the upstream of a lagging target already has is not its own. */
async function baseOf(session: Session, tip: string, target: string): Promise<string> {
  const { repo } = session;
  const { name, sha } = await resolveRevision(session, target);
  using comparer = new Comparer(repo);
  const { measure } = await comparer.targets(sha, (await repo.refs()).upstreamOf(name)?.sha);
  const base = await mergeBase(repo.git, measure, tip);
  if (base !== undefined) return base;
  throw new WtError(
    `The branch has no commit in common with ${name}`,
    repo.isShallow ? "This clone is shallow; deepen it with `git fetch --unshallow`." : "Name another target.",
  );
}

/** Git writes to wt's own stdout, so it pages and colours as usual and nothing is held in memory. */
export async function streamDiff(repo: Repo, git: Git, args: readonly string[]): Promise<number> {
  const env = Deno.stdout.isTerminal() ? { GIT_PAGER: await filteringPager(repo) } : undefined;
  const options = { inherit: "all", once: true, config: WHOLE_INDEX, env } as const;
  const { code, signal } = await git.attempt(env ? ["--paginate", ...args] : args, options);
  return signal === "SIGPIPE" ? 0 : code;
}

/** A branch's whole change runs from `base` to its worktree as it is on disk or, without one, to `tip`. */
export async function findChange(
  session: Session,
  options: DiffOptions,
): Promise<Named & { base: string; tip?: string }> {
  const { repo, current } = session;
  const written = options.branch ?? "@";
  const { worktree, branch } = await findNamed(session, written) ?? {};
  if (worktree) assertPresent(session, worktree);
  const tip = worktree ? worktree.head : (await resolveRevision(session, written)).sha;
  // `HEAD~3` means the worktree that is being shown.
  const base = tip
    ? await baseOf({ ...session, current: worktree ?? current }, tip, options.target ?? "^")
    : await emptyTree(repo.git);
  return { worktree, branch, base, tip };
}

/** Shows everything since the merge base, committed or not. Returns git's exit code. */
export async function showDiff(session: Session, options: DiffOptions = {}): Promise<number> {
  const { repo, config, current } = session;
  const { gitArgs = [] } = options;
  if (options.branch !== undefined && config.follows("exit-codes")) await requireWorktree(session, options.branch);
  const { worktree, base, tip } = await findChange(session, options);
  // Paths among the arguments are relative to where the user is; for Worktrunk, to the top of the worktree.
  const inside = !config.follows("programs") && current && contains(current.path, repo.cwd) &&
    (worktree ?? current).path === current.path;
  const args = [...inside ? ["-C", repo.cwd] : [], "diff", base];
  if (worktree) return withSnapshotIndex(repo, worktree, (git) => streamDiff(repo, git, [...args, ...gitArgs]));
  return streamDiff(repo, repo.git, [...args, tip ?? base, ...gitArgs]);
}
