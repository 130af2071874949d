// A rebase leaves merge commits out, and with them whatever was done by hand in one.
import { changedPaths } from "../../../git/diff.ts";
import { abbreviate } from "../../../git/refs.ts";
import type { Repo } from "../../../git/repository.ts";
import { ScratchStore } from "../../../git/scratch.ts";
import { WtError } from "../../../system/errors.ts";
import { command, someOf } from "../../../system/text.ts";

interface Rebase {
  /** Each commit of the branch, followed by its parents. */
  commits: string[][];
  head: string;
  onto: { name: string; sha: string };
  /** Absent if it stopped at a conflict. */
  result?: string;
}

export async function assertKeepsWhatMergesAdded(repo: Repo, { commits, head, onto, result }: Rebase): Promise<void> {
  const merges = commits.filter((line) => line.length > 2);
  if (merges.length === 0) return;
  using scratch = new ScratchStore(repo);
  const differences = async (ours: string, theirs: string, commit: string): Promise<string[]> => {
    const { tree, conflicts } = await scratch.trialMerge(ours, theirs);
    const changes = await changedPaths(repo.git.withEnv(scratch.env()), tree, commit);
    return [...new Set([...conflicts, ...changes.map(({ path }) => path)])];
  };
  // The rebase has lost nothing if it gives what merging the two branches would.
  if (result !== undefined && (await differences(onto.sha, head, result)).length === 0) return;
  for (const [merge = "", first = "", second = ""] of merges) {
    const own = await differences(first, second, merge);
    if (own.length === 0) continue;
    throw new WtError(
      `Rebasing onto ${onto.name} would drop what the merge commit ${abbreviate(merge)} did in: ${someOf(own)}`,
      `The branch was not rebased. Squash it, or bring it up to date with ${command`git merge ${onto.name}`} instead.`,
    );
  }
}
