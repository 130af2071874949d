import { type Git, GitError } from "./git.ts";
import { WHOLE_INDEX, withIndexCopy } from "./index_file.ts";
import type { Repo } from "./repository.ts";
import { ScratchStore } from "./scratch.ts";
import type { Worktree } from "./worktrees.ts";

const SLASH = 0x2f;
const ATTEMPTS = 3;

/** Drops nested repositories and worktrees, which git lists with a final slash. Bytes, as a name need not be UTF-8. */
function withoutFolders(listing: Uint8Array): Uint8Array {
  const kept = new Uint8Array(listing.length);
  let length = 0;
  for (let from = 0, end = listing.indexOf(0); end >= 0; from = end + 1, end = listing.indexOf(0, from)) {
    if (listing[end - 1] === SLASH) continue;
    kept.set(listing.subarray(from, end + 1), length);
    length += end + 1 - from;
  }
  return kept.subarray(0, length);
}

/** Names each file, since adding `.` would also resolve conflicts and stage deletions. */
export async function nameUntracked(git: Git): Promise<void> {
  const args = ["--literal-pathspecs", "add", "-N", "--sparse", "--pathspec-from-file=-", "--pathspec-file-nul"];
  for (let attempt = 1;; attempt++) {
    const input = withoutFolders((await git.run(["ls-files", "--others", "--exclude-standard", "-z"])).bytes);
    if (input.length === 0) return;
    const result = await git.attempt(args, { input, config: WHOLE_INDEX });
    if (result.code === 0) return;
    // A running build may have deleted a file since it was listed.
    if (attempt === ATTEMPTS) throw new GitError(args, result);
  }
}

/** Works on a copy of a worktree's index that also names the untracked files. The repository is left untouched. */
export async function withSnapshotIndex<T>(repo: Repo, worktree: Worktree, work: (git: Git) => Promise<T>): Promise<T> {
  using scratch = new ScratchStore(repo);
  return await withIndexCopy(repo, worktree, async (onCopy) => {
    const git = onCopy.withEnv(scratch.env());
    await nameUntracked(git);
    return work(git);
  });
}

/** The tree that committing everything in a worktree would give. Its new objects go to `scratch` alone. */
export function snapshotTree(repo: Repo, worktree: Worktree, scratch: ScratchStore): Promise<string> {
  return withIndexCopy(repo, worktree, async (onCopy) => {
    const git = onCopy.withEnv(scratch.env());
    await nameUntracked(git);
    await git.run(["add", "--update", "--sparse"], { config: { ...WHOLE_INDEX, "core.safecrlf": "false" } });
    return git.text(["write-tree"], { config: WHOLE_INDEX });
  });
}
