// Works out what plain git has rewritten. A commit that was dropped, and not replaced, is in none of the answers.
import { Comparer } from "../compare.ts";
import type { Git } from "../git.ts";
import { HEADS } from "../refs.ts";
import type { Repo } from "../repository.ts";
import type { Rewrite } from "./rewrites.ts";

const REFLOG_DEPTH = 100;

interface Side {
  sha: string;
  /** The other side has a commit with the same patch. */
  samePatch: boolean;
  /** The author, the date and the subject, which a rebase keeps. */
  identity: string;
}

/** The commits that only the first has, and those that only the second has, oldest first. */
async function sidesOf(git: Git, first: string, second: string): Promise<[Side[], Side[]]> {
  const read = async (range: string): Promise<Side[]> => {
    const options = ["--no-commit-header", "--reverse", "--topo-order", "--left-only", "--cherry-mark"];
    const { stdout } = await git.attempt(["rev-list", ...options, "--format=%m %H %ae %at %s", range, "--"]);
    return [...stdout.matchAll(/^(.) (\w+) (.*)$/gm)]
      .map(([, mark, sha = "", identity = ""]) => ({ sha, samePatch: mark === "=", identity }));
  };
  return await Promise.all([read(`${first}...${second}`), read(`${second}...${first}`)]);
}

function pairUp(branch: string, commits: Side[], others: Side[]): Rewrite[] {
  const unpaired = Map.groupBy(others, ({ identity }) => identity);
  return commits.flatMap(({ sha, identity }) => {
    const twin = unpaired.get(identity)?.shift();
    return twin ? [{ branch, commits: [sha], into: twin.sha }] : [];
  });
}

/** The commits of `head` that are unchanged copies of those of `original`, as a rebase by hand makes them. */
export async function copiesOf(repo: Repo, head: string, original: string): Promise<Rewrite[]> {
  const [copies, originals] = await sidesOf(repo.git, head, original);
  return pairUp("", copies.filter(({ samePatch }) => samePatch), originals.filter(({ samePatch }) => samePatch));
}

/** All the commits that lead to `tip`, if `holder` has their work though it does not have them. */
export async function absorbed(repo: Repo, branch: string, tip: string, holder: string): Promise<Rewrite[]> {
  using comparer = new Comparer(repo);
  const { integration } = await comparer.compare(holder, tip);
  if (!integration || ["same-commit", "ancestor", "no-added-changes"].includes(integration)) return [];
  return [{ branch, commits: await repo.git.lines(["rev-list", `${holder}..${tip}`, "--"]), into: holder }];
}

/** What a branch's reflog shows, apart from what is `known`. */
export async function rewritesInReflog(repo: Repo, branch: string, known: readonly Rewrite[]): Promise<Rewrite[]> {
  const options = ["--walk-reflogs", "--no-show-signature", `--max-count=${REFLOG_DEPTH}`, "--format=%H %gs"];
  const { stdout } = await repo.git.attempt(["log", ...options, HEADS + branch, "--"]);
  const entries = [...stdout.matchAll(/^(\w+) (.*)$/gm)].map(([, sha = "", reason = ""]) => ({ sha, reason }));
  const found: Rewrite[] = [];
  for (const [age, { sha, reason }] of entries.entries()) {
    const before = entries[age + 1]?.sha;
    const isKnown = known.some(({ commits, into }) => into === sha && commits.includes(before ?? ""));
    if (before === undefined || before === sha || isKnown || reason.startsWith("commit: ")) continue;
    if (reason.startsWith("commit (amend)")) {
      found.push({ branch, commits: [before], into: sha });
      continue;
    }
    const [gone, come] = await sidesOf(repo.git, before, sha);
    if (gone.length === 0) continue;
    // A squash by hand is a reset, and then a commit.
    const result = come.length === 0 ? entries[age - 1]?.sha ?? sha : sha;
    found.push(...pairUp(branch, gone, come), ...await absorbed(repo, branch, before, result));
  }
  return found;
}
