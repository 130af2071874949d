// Where a stacked branch's own commits begin. A commit is left out only on evidence that the target has its work.
import { commitOf, isAncestor, mergeBase } from "../refs.ts";
import type { Repo } from "../repository.ts";
import { basesBelow, linkOf } from "../stack_links.ts";
import { plural } from "../../system/text.ts";
import { readRewrites, type Rewrite } from "./rewrites.ts";
import { absorbed, copiesOf, rewritesInReflog } from "./rewrites_by_git.ts";

export { baseOf } from "../stack_links.ts";

interface Tip {
  /** Absent when detached. */
  branch?: string;
  head: string;
}

/** The rewrites that these commits went through, and those that the results went through in turn. */
function followed(rewrites: readonly Rewrite[], commits: readonly string[]): Rewrite[] {
  const byCommit = Map.groupBy(
    rewrites.flatMap((rewrite) => rewrite.commits.map((commit) => ({ commit, rewrite }))),
    ({ commit }) => commit,
  );
  const reached = new Set<Rewrite>();
  const queue = new Set(commits);
  for (const commit of queue) {
    for (const { rewrite } of byCommit.get(commit) ?? []) {
      reached.add(rewrite);
      if (rewrite.into) queue.add(rewrite.into);
    }
  }
  return [...reached];
}

/** What git and a forge have done to the branches below this one. */
async function rewritesBelow(
  repo: Repo,
  { branch = "", head }: Tip,
  target: string,
  known: Rewrite[],
): Promise<Rewrite[]> {
  const link = linkOf(repo, branch);
  if (!link) return [];
  const [refs, builtOn] = await Promise.all([repo.refs(), commitOf(repo.git, link.builtOn)]);
  const bases = basesBelow(repo, branch).filter((base) => refs.branch(base));
  const tips = new Set([builtOn, ...bases.map((base) => refs.branch(base)?.sha)].flatMap((tip) => tip ?? []));
  const found: Rewrite[] = [];
  for (const base of bases) found.push(...await rewritesInReflog(repo, base, known));
  for (const tip of tips) {
    found.push(...(await Promise.all([absorbed(repo, "", tip, target), copiesOf(repo, head, tip)])).flat());
  }
  return found;
}

/** The commits whose work is in `target`, by way of these rewrites. */
async function replacedIn({ git }: Repo, rewrites: readonly Rewrite[], target: string): Promise<Set<string>> {
  const results = [...new Set(rewrites.flatMap(({ into }) => into ?? []))];
  const input = results.map((commit) => `${commit}\n`).join("");
  const [present, outside] = await Promise.all([
    git.lines(["rev-list", "--no-walk", "--ignore-missing", "--stdin"], { input }),
    git.lines(["rev-list", "--ignore-missing", "--stdin", `^${target}`], { input }),
  ]);
  const held = new Set(present).difference(new Set(outside));
  const byResult = Map.groupBy(rewrites, ({ into }) => into);
  for (const result of held) {
    for (const commit of byResult.get(result)?.flatMap(({ commits }) => commits) ?? []) held.add(commit);
  }
  return held;
}

/** The last of the commits at the bottom of a branch that the commit `target` has in another form, if there are any. */
export async function lastReplaced(repo: Repo, tip: Tip, target: string): Promise<string | undefined> {
  const { branch = "", head } = tip;
  const noted = readRewrites(repo);
  // Who goes back to a branch's own earlier commits, perhaps after a revert, wants them.
  const isOthers = (rewrite: Rewrite): boolean => rewrite.branch !== branch;
  if (head === target || (!noted.some(isOthers) && !linkOf(repo, branch))) return undefined;
  const listed = await repo.git.lines([
    "rev-list",
    "--topo-order",
    "--reverse",
    "--parents",
    `${target}..${head}`,
    "--",
  ]);
  const parents = new Map(listed.map((line) => line.split(" ")).map(([commit = "", ...rest]) => [commit, rest]));
  if (parents.size === 0 || [...parents.values()].flat().includes(target)) return undefined;
  const commits = [...parents.keys()];
  const known = [
    ...noted.filter((rewrite) => isOthers(rewrite) || !rewrite.commits.some((commit) => parents.has(commit))),
    ...await rewritesBelow(repo, tip, target, noted),
  ];
  const paused = followed(known, commits).filter(({ into }) => !into).map((rewrite) => rewrite.branch);
  for (const other of new Set(paused)) known.push(...await rewritesInReflog(repo, other, noted));
  const rewrites = followed(known, commits);
  if (rewrites.length === 0) return undefined;
  const replaced = await replacedIn(repo, rewrites, target);
  const bottom = new Set<string>();
  for (const [commit, below] of parents) {
    if (replaced.has(commit) && below.every((parent) => bottom.has(parent) || !parents.has(parent))) bottom.add(commit);
  }
  const last = [...bottom].at(-1);
  // What the branch has merged from the target since then would pass for its own work.
  const shared = last && await mergeBase(repo.git, target, head);
  return last && shared && await isAncestor(repo.git, shared, last) ? last : undefined;
}

/**
 * The commit after which begins what landing a branch would bring to the commit `target`: the merge base, or the last
 * commit of a base that has landed in another form. `undefined` if the histories do not meet.
 */
export async function ownSince(repo: Repo, tip: Tip, target: string): Promise<string | undefined> {
  return await lastReplaced(repo, tip, target) ?? await mergeBase(repo.git, target, tip.head);
}

/** Tells that the commits after `since` include those of a base, which land along with the branch. */
export async function mentionUnlandedBase(
  repo: Repo,
  { branch = "", head }: Tip,
  since: string,
  target: string,
): Promise<void> {
  const link = linkOf(repo, branch);
  if (!link || link.base === target) return;
  const tips = [link.builtOn, (await repo.refs()).branch(link.base)?.sha ?? link.builtOn];
  const all = await repo.git.lines(["rev-list", `${since}..${head}`, "--"]);
  const own = await repo.git.lines(["rev-list", "--ignore-missing", head, "--not", since, ...tips, "--"]);
  if (all.length === own.length) return;
  const whose = link.base ? `its base ${link.base}, which has not landed` : "a base that was removed without landing";
  repo.host.report({
    kind: "info",
    message: `${branch} brings along ${plural(all.length - own.length, "commit")} of ${whose}`,
  });
}
