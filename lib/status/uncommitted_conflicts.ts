import { WHOLE_INDEX, withIndexCopy } from "../git/index_file.ts";
import type { Repo } from "../git/repository.ts";
import { ScratchStore } from "../git/scratch.ts";
import type { Worktree } from "../git/worktrees.ts";

/** Whether a worktree would conflict with `target`, were the changes to its tracked files committed on `head`. */
export async function wouldConflictWithChanges(
  repo: Repo,
  worktree: Worktree,
  head: string,
  target: string,
): Promise<boolean> {
  using scratch = new ScratchStore(repo);
  const tree = await withIndexCopy(repo, worktree, async (onCopy) => {
    const git = onCopy.withEnv(scratch.env());
    await git.run(["add", "--update", "--sparse"], { config: { ...WHOLE_INDEX, "core.safecrlf": "false" } });
    return git.text(["write-tree"], { config: WHOLE_INDEX });
  });
  return !(await scratch.trialMerge(target, await scratch.commit(tree, head))).clean;
}
