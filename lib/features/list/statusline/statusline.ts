import type { Session } from "../../../config/session.ts";
import { cachedCi, type CiAnswer, ciReader } from "../../../forge/ci.ts";
import type { CiSubject } from "../../../forge/ci_match.ts";
import { describeCommits } from "../../../git/commits.ts";
import { Comparer } from "../../../git/compare.ts";
import { defaultBranchRef } from "../../../git/default_branch.ts";
import type { Repo } from "../../../git/repository.ts";
import type { Worktree } from "../../../git/worktrees.ts";
import { FactCache } from "../../../status/cache.ts";
import { checkUncommitted, compareWithDefault, compareWithUpstream } from "../../../status/collect.ts";
import { extrasReader } from "../../../status/extras.ts";
import { ciSubjectOf, isPassedOver, type Row } from "../../../status/row.ts";
import { initialRows } from "../../../status/rows.ts";
import { readWorkingTree } from "../../../status/working_tree.ts";
import { allFinished } from "../../../system/async.ts";
import { expectedFailure } from "../../../system/errors.ts";
import { limitToCone } from "./sparse.ts";

/** All of it is cached by hash, so it starts git only after a commit has moved. */
async function readHistory(repo: Repo, row: Row, withCommit: boolean, changes: Promise<unknown>): Promise<void> {
  const [refs, target, cache] = await Promise.all([repo.refs(), defaultBranchRef(repo), FactCache.open(repo, "facts")]);
  using comparer = new Comparer(repo, cache);
  const { head } = row;
  const compare = async (): Promise<void> => {
    const targets = target && await comparer.targetsOf(refs, target.name);
    await compareWithDefault(repo, comparer, targets, row);
    await limitToCone(repo, cache, row);
    if (row.likeWorktrunk) await changes.then(() => checkUncommitted(repo, targets, row), () => {});
  };
  const describe = async (): Promise<void> => {
    // Worktrunk names a detached worktree by its short hash.
    if (!head || !(withCommit || (row.likeWorktrunk && row.branch === undefined))) return;
    row.commit = await cache.remember(
      `commit ${head} ${repo.config.get("core.abbrev") ?? ""}`,
      async () => (await describeCommits(repo.git, [head])).get(head),
    );
  };
  await allFinished([compare(), compareWithUpstream(repo, comparer, refs, row), describe()]);
  cache.save();
}

/** Worktrunk waits for an answer where the cached one is old. A prompt is no place for messages about that. */
async function readCi(session: Session, subject: CiSubject): Promise<CiAnswer> {
  if (!session.config.follows("symbols")) return cachedCi(session, subject);
  const host = Object.create(session.host, { report: { value: (): void => {} } });
  return (await ciReader({ ...session, host }))(subject);
}

/** A list of one worktree. What cannot be read is left out, and noted in `errors`. */
export async function statuslineRows(session: Session, worktree: Worktree, withCommit: boolean): Promise<Row[]> {
  const { repo, config } = session;
  // The slowest call starts first.
  const changes = readWorkingTree(repo, config, worktree);
  changes.catch(() => {});
  const rows = await initialRows(session, { only: [worktree] });
  for (const row of rows) {
    const subject = ciSubjectOf(row);
    const changesKnown = changes.then((found) => row.changes = isPassedOver(row) ? undefined : found);
    // Worktrunk's line says nothing of where the worktree stands among the others.
    if (row.likeWorktrunk) row.isPrevious = row.duplicateBranch = false;
    const tasks: Promise<unknown>[] = [
      changesKnown,
      readHistory(repo, row, withCommit, changesKnown),
      extrasReader(session, { urlOnly: row.likeWorktrunk })(row),
      ...subject ? [readCi(session, subject).then((ci) => row.ci = ci)] : [],
    ];
    await allFinished(tasks.map((task) => task.catch((error) => row.errors.push(expectedFailure(error).message))));
    row.pending.clear();
  }
  return rows;
}
