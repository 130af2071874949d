import { defaultBranchRef } from "../../git/default_branch.ts";
import { type RefMove, REMOTES, shortName } from "../../git/refs.ts";
import type { Journal } from "../../safety/journal.ts";
import { someOf } from "../../system/text.ts";

/** Warns of commits that `moves` take off a branch, and that a remote has. */
export async function warnIfPushed(
  { session: { repo, host }, objects }: Journal,
  moves: readonly RefMove[],
): Promise<void> {
  const git = objects.visibleTo(repo.git);
  // What a rebase took in from the default branch stays there, and is nothing to warn of.
  const trunk = await defaultBranchRef(repo);
  const staying = moves.find(({ ref }) => ref === trunk?.name)?.to ?? trunk?.name;
  for (const { ref, from, to } of moves) {
    if (from === undefined || to === undefined) continue;
    const leaving = ["rev-list", "--topo-order", from, "--not", to, ...staying ? [staying] : []];
    const unpushed = new Set(await git.lines([...leaving, "--remotes", "--"]));
    const oldest = (await git.lines([...leaving, "--"])).findLast((commit) => !unpushed.has(commit));
    const args = ["for-each-ref", "--format=%(refname)", `--contains=${oldest}`, REMOTES];
    const holders = oldest === undefined ? [] : await git.lines(args);
    if (holders.length === 0) continue;
    host.report({
      kind: "warning",
      message: `Commits that leave ${shortName(ref)} have been pushed, and stay on ${someOf(holders.map(shortName))}`,
      hint: "To take them back there too, use `git revert` instead.",
    });
  }
}
