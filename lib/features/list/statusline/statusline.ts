import type { Session } from "../../../config/session.ts";
import { cachedCi } from "../../../forge/ci.ts";
import { describeCommits } from "../../../git/commits.ts";
import { Comparer } from "../../../git/compare.ts";
import { defaultBranchRef } from "../../../git/default_branch.ts";
import type { Repo } from "../../../git/repository.ts";
import type { Worktree } from "../../../git/worktrees.ts";
import { FactCache } from "../../../status/cache.ts";
import { compareWithDefault, compareWithUpstream } from "../../../status/collect.ts";
import { extrasReader } from "../../../status/extras.ts";
import { ciSubjectOf, type Row } from "../../../status/row.ts";
import { initialRows } from "../../../status/rows.ts";
import { readWorkingTree } from "../../../status/working_tree.ts";
import { allFinished } from "../../../system/async.ts";
import { expectedFailure } from "../../../system/errors.ts";
import { limitToCone } from "./sparse.ts";

/** All of it is cached by hash, so it starts git only after a commit has moved. */
async function readHistory(repo: Repo, row: Row, withCommit: boolean): Promise<void> {
  const [refs, target, cache] = await Promise.all([repo.refs(), defaultBranchRef(repo), FactCache.open(repo, "facts")]);
  using comparer = new Comparer(repo, cache);
  const { head } = row;
  const compare = async (): Promise<void> => {
    await compareWithDefault(repo, comparer, target && await comparer.targetsOf(refs, target.name), row);
    await limitToCone(repo, cache, row);
  };
  const describe = async (): Promise<void> => {
    if (!withCommit || !head) return;
    row.commit = await cache.remember(
      `commit ${head}`,
      async () => (await describeCommits(repo.git, [head])).get(head),
    );
  };
  await allFinished([compare(), compareWithUpstream(repo, comparer, refs, row), describe()]);
  cache.save();
}

/** A list of one worktree, made without the network. What cannot be read is left out, and noted in `errors`. */
export async function statuslineRows(session: Session, worktree: Worktree, withCommit: boolean): Promise<Row[]> {
  const { repo } = session;
  // The slowest call starts first.
  const changes = readWorkingTree(repo, worktree);
  changes.catch(() => {});
  const rows = await initialRows(session, { only: [worktree] });
  for (const row of rows) {
    const subject = ciSubjectOf(row);
    const tasks: Promise<unknown>[] = [
      changes.then((found) => row.changes = found),
      readHistory(repo, row, withCommit),
      extrasReader(session)(row),
      ...subject ? [cachedCi(session, subject).then((ci) => row.ci = ci)] : [],
    ];
    await allFinished(tasks.map((task) => task.catch((error) => row.errors.push(expectedFailure(error).message))));
    row.pending.clear();
  }
  return rows;
}
