import { writeTree } from "../../git/drafts.ts";
import { unmergedPaths } from "../../git/index_entries.ts";
import { nulTerminated, WHOLE_INDEX, withIndexCopy } from "../../git/index_file.ts";
import type { Repo } from "../../git/repository.ts";
import { nameUntracked } from "../../git/snapshot.ts";
import { nameOf, type Worktree } from "../../git/worktrees.ts";

/** Keeps a paused rebase's commits, what is staged and the files on disk, in that order, as the history of a ref. */
export function rescueResolution(repo: Repo, worktree: Worktree): Promise<string> {
  return withIndexCopy(repo, worktree, async (git) => {
    const config = { ...WHOLE_INDEX, "core.safecrlf": "false" };
    const commit = async (parent: string, what: string): Promise<string> =>
      git.text([
        "commit-tree",
        "--no-gpg-sign",
        "-p",
        parent,
        "-m",
        `${what} of ${nameOf(worktree)}`,
        await writeTree(git),
      ]);
    const input = nulTerminated(await unmergedPaths(git));
    await git.run(["update-index", "--add", "--remove", "-z", "--stdin"], { input, config });
    const staged = await commit("HEAD", "Staged in the merge");
    await nameUntracked(git);
    await git.run(["add", "--update", "--sparse"], { config });
    const onDisk = await commit(staged, "Files in the merge");
    const ref = `refs/wt-rescue/${onDisk}`;
    await git.run(["update-ref", ref, onDisk]);
    return ref;
  });
}
