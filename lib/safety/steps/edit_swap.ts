// Puts a staged edit into its worktree, and takes it out again.
import { holdsTheSame, type Indexed, readIndex, writeIndex } from "../../git/index_entries.ts";
import { indexPath } from "../../git/index_file.ts";
import type { Repo } from "../../git/repository.ts";
import { GITLINK_MODE } from "../../git/status.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { ignoringSystemErrors } from "../../system/checked_file.ts";
import { removeEmptyFolders } from "../../system/copy.ts";
import { chmod } from "../../system/disk.ts";
import { exists, lstat, makeFolder, readText, removeTree, stampOf } from "../../system/files.ts";
import { dirname, join, relative } from "../../system/path.ts";
import { filesInTheWayOf, type FileSwap, swapFiles, unswapFiles } from "../file_swap.ts";
import type { Journal } from "../journal.ts";
import { isApartFromGit, type WorktreeEdit } from "./edit_request.ts";
import { partsOf } from "./edit_staging.ts";

/** One worktree's part of the step in `folder`. */
export interface Part {
  worktree: Worktree;
  edit: WorktreeEdit;
  folder: string;
  position: number;
}

function swapsOf(repo: Repo, { worktree, edit, folder, position }: Part): FileSwap[] {
  const { kept, keptState } = partsOf(folder, position);
  const { paths, source, rebaseState: state } = edit;
  const files: FileSwap = {
    root: worktree.path,
    source: join(dirname(folder), source),
    kept,
    leaving: paths.filter(({ file }) => file?.from).map(({ path }) => path),
    arriving: paths.flatMap(({ path, file }) =>
      file?.stamp === undefined ? [] : [[path, file.stamp] as [string, string]]
    ),
  };
  if (!state) return [files];
  const root = dirname(indexPath(repo, worktree));
  return [files, { ...state, root, source: join(dirname(folder), state.source), kept: keptState }];
}

/** Like git, it gives a submodule an empty folder, and takes away no other. */
function tendSubmoduleFolders({ worktree, edit }: Part, side: "from" | "to"): void {
  const isSubmodule = (indexed?: Indexed): boolean => indexed?.entries[0]?.mode === GITLINK_MODE;
  for (const { path, index } of edit.paths.filter(({ index }) => isSubmodule(index?.from) !== isSubmodule(index?.to))) {
    const indexed = index?.[side];
    if (!isSubmodule(indexed)) removeEmptyFolders(worktree.path, path);
    else if (!indexed?.skipWorktree && filesInTheWayOf(worktree.path, [path], new Set()).length === 0) {
      makeFolder(`${worktree.path}/${path}`);
    }
  }
}

/** Git's lock on the index holds this, so that one left by a death is known to be wt's. */
function signature(repo: Repo, { folder }: Part): string {
  return `wt ${relative(repo.commonDir, folder)}\n`;
}

/** Returns false if another git has the lock. */
export function lockIndex(repo: Repo, part: Part): boolean {
  if (part.edit.index === undefined) return true;
  const [lock, signed] = [`${indexPath(repo, part.worktree)}.lock`, join(part.folder, `scratch/lock-${part.position}`)];
  removeTree(signed);
  Deno.writeTextFileSync(signed, signature(repo, part));
  try {
    // A link appears with its content, so the lock is never there unsigned.
    Deno.linkSync(signed, lock);
  } catch {
    if (exists(lock)) return false;
    Deno.writeTextFileSync(lock, signature(repo, part), { createNew: true });
  }
  return true;
}

export function unlockIndex(repo: Repo, part: Part): void {
  const lock = `${indexPath(repo, part.worktree)}.lock`;
  if (lstat(lock)?.size === signature(repo, part).length && readText(lock) === signature(repo, part)) removeTree(lock);
}

/** A cache of ignored files often has read-only folders, which `copy-ignored` writes in, and so its undo must. */
function unlockingFolders({ worktree, edit: { paths } }: Part): Disposable {
  const folders = new Set(isApartFromGit(paths) ? paths.map(({ path }) => dirname(`${worktree.path}/${path}`)) : []);
  const locked = [...folders].map((folder) => [folder, lstat(folder)] as const)
    .flatMap(([folder, info]) =>
      info?.isDirectory && info.mode && !(info.mode & 0o200) ? [{ folder, mode: info.mode }] : []
    );
  const setModes = (added: number): void =>
    locked.forEach(({ folder, mode }) => ignoringSystemErrors(() => chmod(folder, mode & 0o7777 | added)));
  setModes(0o200);
  return { [Symbol.dispose]: () => setModes(0) };
}

/** The index must be locked. It waits for nothing, so only a death comes between the first file and the last. */
export function swapIn(repo: Repo, part: Part): void {
  using _folders = unlockingFolders(part);
  for (const swap of swapsOf(repo, part)) swapFiles(swap, repo.cwd);
  tendSubmoduleFolders(part, "to");
  if (part.edit.index === undefined) return;
  Deno.renameSync(partsOf(part.folder, part.position).newIndex, indexPath(repo, part.worktree));
}

async function restoreIndex({ session: { repo }, git }: Journal, part: Part): Promise<void> {
  const { worktree, edit, folder, position } = part;
  const [index, { oldIndex, newIndex }] = [indexPath(repo, worktree), partsOf(folder, position)];
  if (edit.index === undefined || exists(newIndex)) return;
  if (exists(oldIndex) && stampOf(lstat(index)) === edit.index && !exists(`${index}.lock`)) {
    return Deno.renameSync(oldIndex, index);
  }
  // Git has written it since, so only the entries that are still the step's own go back.
  const there = git.at(worktree.path);
  const now = await readIndex(there, edit.paths.map(({ path }) => path));
  const own = edit.paths.filter(({ path, index }) => index && holdsTheSame(now.get(path), index.to));
  await writeIndex(there, new Map(own.map(({ path, index }) => [path, index?.from])), repo.hashLength);
}

export async function swapOut(journal: Journal, part: Part, pid: number): Promise<void> {
  const { repo, host } = journal.session;
  using _folders = unlockingFolders(part);
  for (const swap of swapsOf(repo, part)) unswapFiles(swap, pid, host);
  tendSubmoduleFolders(part, "from");
  unlockIndex(repo, part);
  await restoreIndex(journal, part);
}
