import type { Session } from "../../config/session.ts";
import { DIFF_TREE, emptyTree } from "../../git/diff.ts";
import type { Git } from "../../git/git.ts";
import { ScratchStore } from "../../git/scratch.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { allFinished } from "../../system/async.ts";
import { UsageError, WtError } from "../../system/errors.ts";
import { isDirectory } from "../../system/files.ts";
import { contains } from "../../system/path.ts";
import { someOf } from "../../system/text.ts";
import { assertPresent, requireCurrent } from "../../worktrees/names.ts";
import { namedSubject, type Subject, worktreeSubject } from "../../worktrees/subjects.ts";
import { streamDiff } from "../step/diff/diff.ts";

export interface CompareOptions {
  /** The old side. Default: the current worktree. */
  from?: string;
  /** The new side. */
  to: string;
  /** What to show in place of the patch. */
  summary?: "stat" | "name-only";
  /** Git pathspecs, relative to the user's directory. */
  paths?: readonly string[];
}

/** The names of the worktrees that the current one can be compared with. */
export async function otherWorktrees(session: Session): Promise<string[]> {
  const { repo } = session;
  const current = requireCurrent(session);
  const others = repo.worktrees.filter(({ path, prunable }) =>
    path !== current.path && prunable === undefined && isDirectory(path)
  );
  return (await Promise.all(others.map((worktree) => worktreeSubject(repo, worktree)))).map(({ name }) => name);
}

async function contentOf(session: Session, scratch: ScratchStore, { tip, worktree }: Subject): Promise<string> {
  if (!worktree) return tip ?? await emptyTree(session.repo.git);
  assertPresent(session, worktree);
  return snapshotTree(session.repo, worktree, scratch);
}

async function differ(git: Git, trees: readonly string[], paths: readonly string[]): Promise<boolean> {
  return await git.ask([...DIFF_TREE, "--quiet", ...trees, "--", ...paths]) === undefined;
}

/** Shows the diff between two worktrees as they are on disk, without ignored files. Returns git's exit code. */
export async function showComparison(session: Session, options: CompareOptions): Promise<number> {
  const { repo, current, host } = session;
  const { summary, paths = [] } = options;
  if (paths.includes("")) throw new UsageError("A path is empty", "Leave it out; `.` is this folder.");
  const from = await namedSubject(session, options.from ?? "@");
  const to = await namedSubject(session, options.to);
  using scratch = new ScratchStore(repo);
  const trees = await allFinished([from, to].map((subject) => contentOf(session, scratch, subject)));
  const inside = current && contains(current.path, repo.cwd);
  const git = (inside ? repo.git.at(repo.cwd) : repo.git).withEnv(scratch.env());
  if (await differ(git, trees, paths)) {
    return await streamDiff(repo, git, ["diff", ...summary ? [`--${summary}`] : [], ...trees, "--", ...paths]);
  }
  // A mistyped path must not read as "no differences".
  if (paths.length > 0 && !await differ(git, [await emptyTree(git), ...trees.slice(1)], paths)) {
    throw new WtError(
      `Nothing in ${from.name} or ${to.name} matches ${someOf(paths)}`,
      "Paths are relative to this folder, and ignored files are not compared.",
    );
  }
  const where = paths.length > 0 ? ` in ${someOf(paths)}` : "";
  host.report({ kind: "info", message: `No differences between ${from.name} and ${to.name}${where}` });
  return 0;
}
