// What an edit is asked to do to a worktree, and what its record says that it did.
import { changedPaths, emptyTree } from "../../git/diff.ts";
import type { Git } from "../../git/git.ts";
import { type Indexed, indexedAs } from "../../git/index_entries.ts";
import type { RefMove } from "../../git/refs.ts";
import { GITLINK_MODE } from "../../git/status.ts";
import type { Version } from "../../git/versions.ts";
import type { Worktree } from "../../git/worktrees.ts";

/** Either may be absent: nothing was there, or nothing will be. */
export interface FromTo<T> {
  from?: T;
  to?: T;
}

/** In a request, `from` is what may be replaced. In a record it is what was found. A part that is absent stays as it is. */
export interface PathEdit {
  path: string;
  index?: FromTo<Indexed>;
  file?: FromTo<Version> & {
    /** A folder that has the new file at the same path. Default: git checks out what the index gets. */
    copyFrom?: string;
    /** In a record, that of the new file. */
    stamp?: string;
  };
}

export interface WorktreeRequest {
  /** As it was when the request was worked out. */
  worktree: Worktree;
  /** The branch and the commit that it has afterwards. Default: the same. */
  becomes?: { branch?: string; head?: string };
  paths: PathEdit[];
  /** The edits only lead from its commit to the next. */
  follows?: true;
  /** A path that someone else has changed is left out, instead of refusing the whole edit. */
  yields?: true;
  /** The folder in a record from which new files are moved. */
  source?: string;
  /** A folder with the files of a paused rebase, to take the place of those in its git directory. */
  rebaseState?: string;
}

export interface EditRequest {
  /** For the reflog. */
  reason: string;
  /** The first decides whether a step that stopped stands. */
  refs?: RefMove[];
  /** The commits that leave the branches are in them still, or elsewhere. */
  losesNoCommits?: boolean;
  marks?: Record<string, string>;
  worktrees?: WorktreeRequest[];
}

export interface WorktreeEdit {
  path: string;
  branch: FromTo<string>;
  head: FromTo<string>;
  paths: PathEdit[];
  follows?: true;
  /** Where the new files came from, relative to the record. */
  source: string;
  /** The stamp of the new index. */
  index?: string;
  rebaseState?: { source: string; leaving: string[]; arriving: [path: string, stamp: string][] };
}

export interface Edit {
  kind: "edit";
  refs: RefMove[];
  worktrees: WorktreeEdit[];
}

/** Whether only files change that git does not track, so that the worktree's branch and commit do not matter. */
export function isApartFromGit(paths: readonly PathEdit[]): boolean {
  return paths.length > 0 && paths.every(({ index }) => !index);
}

/** A submodule's folder is no file of the worktree. */
export function asFile(version: Version): Version {
  return version?.mode === GITLINK_MODE ? undefined : version;
}

/** Replaces one version of a path by another, in the index and on disk. */
function replacing(path: string, from: Version, to: Version): PathEdit {
  return { path, index: { from: indexedAs(from), to: indexedAs(to) }, file: { from: asFile(from), to: asFile(to) } };
}

/** Takes a worktree to another commit. Uncommitted work at other paths stays as it is. */
export async function checkingOut(
  git: Git,
  worktree: Worktree,
  head: string,
  branch: string | undefined = worktree.branch,
): Promise<WorktreeRequest> {
  const changes = await changedPaths(git, worktree.head ?? await emptyTree(git), head);
  const paths = changes.map(({ path, from, to }) => replacing(path, from, to));
  return { worktree, becomes: { branch, head }, paths, follows: true };
}
