// A commit is put together in a copy of the index, which nobody else sees.
import type { StageMode } from "../../../config/settings.ts";
import type { Git } from "../../../git/git.ts";
import { holdsTheSame, readIndex, versionOf } from "../../../git/index_entries.ts";
import { copyIndex, indexBytes, WHOLE_INDEX, withIndexCopy } from "../../../git/index_file.ts";
import type { Repo } from "../../../git/repository.ts";
import type { Worktree } from "../../../git/worktrees.ts";
import { assertNoBareGitlinks } from "../../../landing/gitlinks.ts";
import type { PathEdit } from "../../../safety/steps/edit_request.ts";
import { areEqual } from "../../../system/bytes.ts";
import { WtError } from "../../../system/errors.ts";
import { someOf } from "../../../system/text.ts";

export interface DraftIndex {
  git: Git;
  file: string;
  /** What makes the same changes in the real index. `tree` is what the draft holds now. */
  edits(tree: string): Promise<PathEdit[]>;
}

export async function stage(git: Git, mode: StageMode): Promise<void> {
  if (mode !== "none") await git.run(["add", mode === "all" ? "--all" : "--update"], { config: WHOLE_INDEX });
}

export function writeTree(git: Git): Promise<string> {
  return git.text(["write-tree"], { config: WHOLE_INDEX });
}

async function editsBetween(git: Git, start: string, draft: string, tree: string): Promise<PathEdit[]> {
  if (areEqual(indexBytes(start), indexBytes(draft))) return [];
  const [from, to] = await Promise.all([readIndex(git.withEnv({ GIT_INDEX_FILE: start })), readIndex(git)]);
  const paths = [...new Set([...from.keys(), ...to.keys()])].filter((path) =>
    !holdsTheSame(from.get(path), to.get(path))
  );
  const conflicts = paths.filter((path) => from.get(path)?.entries[0]?.stage);
  if (conflicts.length > 0) {
    throw new WtError(
      `There are unresolved conflicts in: ${someOf(conflicts)}`,
      "Resolve them, then `git add` the files.",
    );
  }
  const changes = paths.map((path) => ({
    path,
    status: "M",
    from: versionOf(from.get(path)),
    to: versionOf(to.get(path)),
  }));
  await assertNoBareGitlinks(git, tree, changes);
  return paths.map((path) => ({ path, index: { from: from.get(path), to: to.get(path) } }));
}

export function withDraftIndex<T>(repo: Repo, worktree: Worktree, work: (draft: DraftIndex) => Promise<T>): Promise<T> {
  return withIndexCopy(repo, worktree, (git, file) => {
    copyIndex(file, `${file}.start`);
    return work({ git, file, edits: (tree) => editsBetween(git, `${file}.start`, file, tree) });
  });
}
