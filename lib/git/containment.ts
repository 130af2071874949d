import { GitError } from "./git.ts";
import type { Repo } from "./repository.ts";
import type { ScratchStore } from "./scratch.ts";

const BY_LINES = "git merge-file -q %A %O %B";

/** Turns off all that settles a difference by dropping one side of it: drivers, `merge=union` and clean filters. */
function strictSettings({ config }: Repo): Record<string, string> {
  const drivers = ["merge.union.driver", ...config.keys().filter((key) => /^merge\..+\.driver$/.test(key))];
  return { ...Object.fromEntries(drivers.map((key) => [key, BY_LINES])), "merge.renormalize": "false" };
}

/** Whether a commit already holds every change of `tip`, each in its place: merging `tip` into it changes nothing. */
export async function holdsChangesOf(
  repo: Repo,
  scratch: ScratchStore,
  holder: { sha: string; tree: string },
  tip: string,
): Promise<boolean> {
  const args = ["merge-tree", "--write-tree", "--no-messages", holder.sha, tip];
  const result = await repo.git.attempt(args, { env: scratch.env(), config: strictSettings(repo) });
  if (result.code > 1) throw new GitError(args, result);
  return result.code === 0 && result.stdout.trim() === holder.tree;
}
