import type { Session } from "../config/session.ts";
import { type Commit, describeCommits } from "../git/commits.ts";
import { Comparer, type Targets } from "../git/compare.ts";
import { defaultBranchRef, findDefaultBranch, staleDefaultBranch } from "../git/default_branch.ts";
import { DeadlinePassed } from "../git/git.ts";
import { HEADS, type Refs, shortName } from "../git/refs.ts";
import { splitRemoteRef } from "../git/remotes.ts";
import type { Repo } from "../git/repository.ts";
import { allFinished, lazy, type Limiter, limiter } from "../system/async.ts";
import { expectedFailure } from "../system/errors.ts";
import { isDirectory } from "../system/files.ts";
import { someOf } from "../system/text.ts";
import { FactCache } from "./cache.ts";
import { concurrentTasks } from "./concurrency.ts";
import { extrasReader } from "./extras.ts";
import { type Fact, isPassedOver, type Row } from "./row.ts";
import { initialRows, type RowSelection, sortRows } from "./rows.ts";
import { labelOf } from "./symbols.ts";
import { readWorkingTree } from "./working_tree.ts";

export interface CollectOptions extends RowSelection {
  /** Add CI status and, with `list.summary`, summaries. These use the network. */
  full?: boolean;
  /** Add these without `full`. */
  also?: readonly string[];
  /** Earlier rows of worktrees in which nothing has happened since. Their status is not read again. */
  untouched?: readonly Row[];
  /** Called once the rows and their order are known, and again whenever a fact has arrived. */
  onUpdate?(rows: Row[]): void;
}

const CONCURRENT_PROBES = 32;

export async function compareWithDefault(
  repo: Repo,
  comparer: Comparer,
  targets: Targets | undefined,
  row: Row,
): Promise<void> {
  const tip = row.tip ?? row.head;
  const isOwnMeasure = row.isDefault && !row.likeWorktrunk;
  if (!targets || !tip || isOwnMeasure || isPassedOver(row)) return;
  const comparison = await comparer.compare(targets.measure, tip);
  if (comparison.base === undefined && repo.isShallow) return;
  row.integration = (row.likeWorktrunk ? comparison.integration : undefined) ??
    await comparer.integration(targets, tip);
  // Worktrunk judges a detached commit by its ancestry and its tree alone.
  const byContent = !["same-commit", "ancestor", "trees-match"].includes(row.integration ?? "");
  if (row.likeWorktrunk && row.branch === undefined && byContent) row.integration = undefined;
  row.comparison = comparison.conflicts && !row.integration && !row.likeWorktrunk
    ? await (await import("./stacked.ts")).withoutLandedBase(repo, comparer, targets.measure, {
      branch: row.branch,
      head: tip,
    }, comparison)
    : comparison;
}

/** Needs the row's changes and its comparison. */
export async function checkUncommitted(repo: Repo, targets: Targets | undefined, row: Row): Promise<void> {
  const { worktree, head, changes, comparison } = row;
  if (!targets || !worktree || !head || !changes || changes.conflicted || !comparison?.base || row.tip) return;
  if (comparison.behind === 0 || !(changes.staged || changes.modified || changes.renamed || changes.deleted)) return;
  const { wouldConflictWithChanges } = await import("./uncommitted_conflicts.ts");
  row.conflictsWithChanges = await wouldConflictWithChanges(repo, worktree, head, targets.measure);
}

export async function compareWithUpstream(repo: Repo, comparer: Comparer, refs: Refs, row: Row): Promise<void> {
  const upstream = row.kind === "remote" ? undefined : refs.upstreamOf(row.branch);
  const tip = refs.branch(row.branch);
  if (!upstream || !tip || isPassedOver(row) || (row.likeWorktrunk && upstream.name.startsWith(HEADS))) return;
  const { ahead, behind } = await comparer.divergence(upstream.sha, tip.sha);
  const name = splitRemoteRef(repo.config, upstream.name) ?? { remote: ".", branch: shortName(upstream.name) };
  row.upstream = { ...name, ahead, behind };
}

async function readChanges(
  repo: Repo,
  config: Session["config"],
  row: Row,
  untouched: readonly Row[] = [],
): Promise<void> {
  const { worktree } = row;
  if (!worktree || worktree.prunable !== undefined || isPassedOver(row) || !isDirectory(worktree.path)) return;
  const earlier = untouched.find((other) => other.worktree?.path === worktree.path && other.head === row.head);
  row.changes = earlier?.changes ?? await readWorkingTree(repo, config, worktree);
}

function wasRemovedMeanwhile(repo: Repo, { worktree, errors }: Row): boolean {
  return worktree !== undefined && errors.length > 0 && !isDirectory(worktree.path) &&
    !isDirectory(repo.gitDirFor(worktree) ?? "");
}

/** The same repository, whose git calls end at the deadline. */
function withDeadline(repo: Repo, deadline: AbortSignal): Repo {
  return Object.create(repo, { git: { value: repo.git.until(deadline) } });
}

/** Which of the facts that use the network a list holds. */
export function collectedFacts(
  { config }: Session,
  { full = false, also = [] }: CollectOptions,
): { ci: boolean; summary: boolean } {
  const wantsSummary = (full && config.get("list.summary")) || also.includes("summary");
  return { ci: full || also.includes("ci"), summary: wantsSummary && Boolean(config.get("commit.generation.command")) };
}

/** Gathers the facts behind `wt list`. A failure stays with its row. */
export async function collectRows(session: Session, options: CollectOptions = {}): Promise<Row[]> {
  const timeoutMs = session.config.get("list.timeout-ms");
  const repo = timeoutMs > 0 ? withDeadline(session.repo, AbortSignal.timeout(Math.ceil(timeoutMs))) : session.repo;
  const rows = await initialRows(session, options);
  const collected = collectedFacts(session, options);
  for (const fact of ["ci", "summary"] as const) if (collected[fact]) rows.forEach((row) => row.pending.add(fact));
  const [refs, target, cache] = await Promise.all([
    session.repo.refs(),
    defaultBranchRef(session.repo),
    FactCache.open(session.repo, "facts"),
  ]);
  const defaultBranch = await findDefaultBranch(session.repo);
  if (defaultBranch && !target && refs.branchNames().length > 0) {
    const { message, hint } = staleDefaultBranch(defaultBranch);
    session.host.report({ kind: "warning", message, hint });
  }

  const late = new Set<Row>();
  const recordFailure = (row: Row, error: unknown): void => {
    if (error instanceof DeadlinePassed) late.add(row);
    else row.errors.push(expectedFailure(error).message);
  };
  let announced = false;
  const inTurn = limiter(concurrentTasks(repo.env));
  const gather = (fact: Fact, read: (row: Row) => Promise<void>, schedule: Limiter = inTurn): Promise<void>[] =>
    rows.map((row) =>
      schedule(async () => {
        await read(row).catch((error) => recordFailure(row, error));
        row.pending.delete(fact);
        if (announced) options.onUpdate?.(rows);
      })
    );

  const shas = [...rows.map((row) => row.head), target?.sha, refs.get(target?.upstream ?? "")?.sha];
  const commits = new Map<string, Commit>();
  const described = describeCommits(repo.git, shas.filter((sha) => sha !== undefined)).catch((error) => {
    for (const row of rows) recordFailure(row, error);
    return commits;
  }).then((found) => {
    for (const [sha, commit] of found) commits.set(sha, commit);
    for (const row of rows) {
      row.commit = commits.get(row.head ?? "");
      row.pending.delete("commit");
    }
    sortRows(rows);
    announced = true;
    options.onUpdate?.(rows);
  });
  // Someone who watches wants the rows first; otherwise the slow calls start at once.
  if (options.onUpdate) await described;

  using comparer = new Comparer(repo, cache, commits);
  const targets = lazy(async () => {
    await described;
    const found = target && await comparer.targetsOf(refs, target.name);
    if (found) {
      await comparer.expect(
        found.measure,
        rows.flatMap((row) => !isPassedOver(row) && (row.tip ?? row.head) || []),
      );
    }
    return found;
  });
  const localFacts = allFinished([
    described,
    // Begun at once, so that it runs beside the statuses. Its failure goes to each row.
    targets().catch(() => {}),
    ...gather("changes", (row) => readChanges(repo, session.config, row, options.untouched)),
    ...gather("comparison", async (row) => compareWithDefault(repo, comparer, await targets(), row)),
    ...gather("upstream", (row) => compareWithUpstream(repo, comparer, refs, row)),
    ...gather("extras", extrasReader(session), limiter(CONCURRENT_PROBES)),
  ]).then(() => {
    if (!options.full && !session.config.follows("symbols")) return [];
    return allFinished(gather("comparison", async (row) => checkUncommitted(repo, await targets(), row)));
  });
  const full = collected.ci || collected.summary
    ? [import("./full.ts").then(({ gatherFull }) => gatherFull(session, collected, gather, localFacts))]
    : [];
  await allFinished([localFacts.then(() => cache.save()), ...full]);
  if (late.size > 0) {
    session.host.report({
      kind: "warning",
      message: `Stopped after ${timeoutMs} ms, so some facts are unknown for ${someOf([...late].map(labelOf))}`,
      hint: "Raise list.timeout-ms, or set it to 0 to wait for everything.",
    });
  }
  return rows.filter((row) => !wasRemovedMeanwhile(session.repo, row));
}
