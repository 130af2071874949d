// Version 1 listed the paths that differed from HEAD, with their contents in git's objects.
import type { Git } from "../../git/git.ts";
import { type Indexed, indexedAs } from "../../git/index_entries.ts";
import { readTree } from "../../git/objects.ts";
import { isAncestor } from "../../git/refs.ts";
import { SYMLINK_MODE } from "../../git/status.ts";
import { editsBetween, type Version } from "../../git/versions.ts";
import { symlink } from "../../system/disk.ts";
import { exists, makeFolder } from "../../system/files.ts";
import { dirname } from "../../system/path.ts";
import { filesInTheWayOf } from "../file_swap.ts";
import { asFile, type PathEdit } from "../steps/edit_request.ts";
import type { Thinned } from "../thinning.ts";
import type { PathState, WorktreeRecord } from "./entry.ts";

export function indexedIn(
  { hidden }: WorktreeRecord,
  path: string,
  state: PathState | undefined,
  committed: Version,
): Indexed | undefined {
  const intended = state?.intentToAdd && (state.file || !committed);
  const mode = state?.file && "mode" in state.file && state.file.mode & 0o100 ? "100755" : "100644";
  const indexed: Indexed | undefined = !state
    ? indexedAs(committed)
    : intended
    ? { entries: [{ mode: state.index[0]?.mode ?? mode, sha: "", stage: 0 }], intended: true }
    : state.index.length > 0
    ? { entries: state.index }
    : undefined;
  return indexed && {
    ...indexed,
    skipWorktree: hidden?.["skip-worktree"].includes(path) || undefined,
    assumeUnchanged: hidden?.["assume-unchanged"].includes(path) || undefined,
  };
}

async function fileIn(git: Git, state: PathState | undefined, committed: Version): Promise<Version> {
  const file = state?.file;
  if (!state) return asFile(committed);
  if (!file || "repository" in file) return undefined;
  if ("blob" in file) return { mode: file.mode & 0o100 ? "100755" : "100644", sha: file.blob };
  return { mode: SYMLINK_MODE, sha: await git.text(["hash-object", "--stdin"], { input: file.link }) };
}

/** Puts the symlinks among `states` into a kept folder, and lists the files, which git has, as thinned. */
export function keepStates(kept: string, states: readonly PathState[]): Thinned["files"] {
  for (const { path, file } of states) {
    if (!file || !("link" in file) || exists(`${kept}/${path}`)) continue;
    if (filesInTheWayOf(kept, [path], new Set()).length > 0) continue;
    makeFolder(dirname(`${kept}/${path}`));
    symlink(file.link, `${kept}/${path}`);
  }
  return states.flatMap(({ path, file }) => file && "blob" in file ? { path, sha: file.blob, mode: file.mode } : []);
}

/** What an operation did to a worktree that it left at the commit `head`. */
export async function editsIn(git: Git, record: WorktreeRecord, head: string | undefined): Promise<PathEdit[]> {
  const [first, last] = await Promise.all([readTree(git, record.head), readTree(git, head)]);
  const byPath = (states: PathState[] = []): Map<string, PathState> =>
    new Map(states.map((state) => [state.path, state]));
  const [before, after] = [byPath(record.before), byPath(record.after)];
  // A command that died before it committed has at most staged files, and moved the branch back for a squash.
  const onlyStaged = record.after === undefined &&
    (head === record.head || (!!head && !!record.head && await isAncestor(git, head, record.head)));
  const edits: PathEdit[] = [];
  const paths = [...editsBetween(first, last).keys(), ...before.keys(), ...record.filled ? after.keys() : []];
  for (const path of new Set(paths)) {
    const [was, became] = [before.get(path), after.get(path)];
    if (was && JSON.stringify(was) === JSON.stringify(became) && first.get(path)?.sha === last.get(path)?.sha) continue;
    const from = indexedIn(record, path, was, first.get(path));
    const index = { from, to: indexedIn(record, path, became, last.get(path)) };
    // Unless the operation wrote them, files that it left uncommitted are someone's newer work.
    const file = {
      from: await fileIn(git, was, first.get(path)),
      to: await fileIn(git, record.filled && became, last.get(path)),
    };
    const isRepository = was?.file !== undefined && "repository" in was.file;
    if (onlyStaged) index.to = indexedAs(file.from);
    edits.push({ path, index, file: isRepository || onlyStaged ? undefined : file });
  }
  return edits;
}
