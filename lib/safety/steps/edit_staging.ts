// Makes a worktree's new index and new files inside the record, so that a full disk or a failing filter changes nothing.
import { checkOutInto, filesUnder } from "../../git/checkout.ts";
import { type FileVersion, lookerIn } from "../../git/file_versions.ts";
import type { Git } from "../../git/git.ts";
import {
  holdsTheSame,
  type IndexEdits,
  outsideSparseCheckout,
  versionOf,
  writeIndex,
} from "../../git/index_entries.ts";
import { copyIndex, indexBytes, indexPath } from "../../git/index_file.ts";
import { HEADS } from "../../git/refs.ts";
import type { Repo } from "../../git/repository.ts";
import { isSame } from "../../git/versions.ts";
import { nameOf } from "../../git/worktrees.ts";
import { areEqual } from "../../system/bytes.ts";
import { copyFile, makeParentsLike, moveTree } from "../../system/copy.ts";
import { setTimes } from "../../system/disk.ts";
import { exists, lstat, readText, stampOf } from "../../system/files.ts";
import { basename, dirname, join, relative } from "../../system/path.ts";
import { anySpellingOf, foldingIn } from "../../system/spelling.ts";
import { type Journal, Obstacle } from "../journal.ts";
import { isApartFromGit, type PathEdit, type WorktreeEdit, type WorktreeRequest } from "./edit_request.ts";
import { type Survey, survey } from "./edit_survey.ts";

/** What a paused rebase has in a git directory. */
const REBASE_STATE = ["rebase-merge", "REBASE_HEAD", "MERGE_MSG", "MERGE_RR"];

/** A file that is newer than this can be written again without its stamp showing it. */
const TICK_MS = 20;

export interface Staged {
  edit: WorktreeEdit;
  /** The files that leave: those that are byte for byte what the index held, and the size of the others. */
  inGit: Map<string, FileVersion>;
  otherBytes: number;
  /** Whether the worktree is still as it was surveyed. */
  isCurrent(): boolean;
}

/** The names, in a step's folder, of what belongs to its worktree number `position`. */
export function partsOf(
  folder: string,
  position: number,
): Record<"kept" | "keptState" | "staging" | "oldIndex" | "newIndex", string> {
  return {
    kept: join(folder, `files-${position}`),
    keptState: join(folder, `state-${position}`),
    staging: join(folder, `scratch/files-${position}`),
    oldIndex: join(folder, `scratch/old-index-${position}`),
    newIndex: join(folder, `scratch/new-index-${position}`),
  };
}

/** Says what was found at each path, and lets what git was told to overlook, or not to check out, stay so. */
async function asFound(git: Git, gitDir: string, request: WorktreeRequest, found: Survey): Promise<PathEdit[]> {
  const { paths, index, files } = found;
  const isKept = request.source === undefined ? undefined : lookerIn(request.source);
  const comesFromGit = ({ path, file }: PathEdit): boolean => !file?.copyFrom && !isKept?.(path);
  const entering = paths.filter((edit) => edit.file?.to && !index.has(edit.path) && !files.has(edit.path))
    .filter((edit) => comesFromGit(edit) && versionOf(edit.index?.to));
  const entries = new Map(entering.map(({ path, index }) => [path, index?.to]));
  const outside = await outsideSparseCheckout(git, gitDir, entries);
  return paths.flatMap((edit) => {
    const { path, file } = edit;
    const [indexed, onDisk, wanted] = [index.get(path), files.get(path), edit.index?.to];
    const { skipWorktree, assumeUnchanged } = indexed ?? wanted ?? {};
    const to = wanted && { ...wanted, skipWorktree: outside.has(path) || skipWorktree, assumeUnchanged };
    const staysOut = !onDisk && to?.skipWorktree && comesFromGit(edit);
    const from = onDisk && { mode: onDisk.mode, sha: onDisk.sha };
    const changesFile = file && !staysOut && (from || file.to);
    if (!changesFile && (!edit.index || holdsTheSame(indexed, wanted))) return [];
    return [{ path, index: edit.index && { from: indexed, to }, file: changesFile ? { ...file, from } : undefined }];
  });
}

/** Gets every new file into `source`, and notes its stamp. */
async function gatherFiles(git: Git, paths: PathEdit[], staging: string, source: string): Promise<void> {
  const isThere = lookerIn(source);
  const missing = paths.filter(({ path, file }) => file?.to && !isThere(path));
  const fromGit = missing.filter(({ file }) => !file?.copyFrom);
  const lost = fromGit.find(({ file, index }) => !isSame(file?.to, versionOf(index?.to)));
  if (lost) throw new Obstacle(`The record's copy of ${lost.path} is gone`, "Drop the record with `wt undo --forget`.");
  const changesAttributes = paths.some(({ path }) => basename(path) === ".gitattributes");
  await checkOutInto(git, staging, fromGit.map(({ path }) => path), changesAttributes);
  for (const { path, file } of missing) {
    const from = file?.copyFrom ?? staging;
    if (from !== source) makeParentsLike(from, source, path);
    if (from !== source) (file?.copyFrom ? copyFile : moveTree)(`${from}/${path}`, `${source}/${path}`);
  }
  const now = new Date();
  for (const { path, file } of paths) {
    if (!file?.to) continue;
    // A file that came back with its old time would look built already.
    if (source !== staging && lstat(`${source}/${path}`)?.isFile) setTimes(`${source}/${path}`, now);
    Object.assign(file, { copyFrom: undefined, stamp: stampOf(lstat(`${source}/${path}`)) });
  }
}

function assertStillOnBranch(repo: Repo, { worktree, rebaseState }: WorktreeRequest, gitDir: string): void {
  const pointer = readText(join(gitDir, "HEAD"))?.trimEnd();
  const expected = worktree.detached ? worktree.head : `ref: ${HEADS}${worktree.branch}`;
  const isPaused = rebaseState === undefined && repo.pausedIn(worktree) !== undefined;
  // Under reftable the file says nothing.
  if (!isPaused && (pointer === expected || pointer === `ref: ${HEADS}.invalid`)) return;
  throw new Obstacle(
    `The worktree of ${nameOf(worktree)} has left its branch, or is in the middle of a git operation`,
    `Look at it with \`git status\` in ${repo.host.showPath(worktree.path)}.`,
  );
}

export async function stage(
  journal: Journal,
  folder: string,
  position: number,
  request: WorktreeRequest,
): Promise<Staged> {
  const { repo } = journal.session;
  const { worktree, rebaseState, follows } = request;
  const { staging, oldIndex, newIndex } = partsOf(folder, position);
  const index = indexPath(repo, worktree);
  const gitDir = dirname(index);
  const touchesIndex = request.paths.some((edit) => edit.index);
  if (touchesIndex) copyIndex(index, oldIndex);
  if (touchesIndex) copyIndex(oldIndex, newIndex);
  const git = journal.preparingGit.at(worktree.path).withEnv({ GIT_INDEX_FILE: newIndex });
  const settled = Date.now() - TICK_MS;
  const found = await survey(repo, git, request);
  const paths = await asFound(git, gitDir, request, found);
  const edits: IndexEdits = new Map(paths.filter((edit) => edit.index).map(({ path, index }) => [path, index?.to]));
  await writeIndex(git, edits, repo.hashLength);
  // An entry that was too new for the old index to vouch for must be so for the new one.
  const time = edits.size > 0 && lstat(oldIndex)?.mtime;
  if (time) setTimes(newIndex, time);
  const source = request.source ?? staging;
  await gatherFiles(git, paths, staging, source);

  const stateIn = (root: string): string[] => REBASE_STATE.flatMap((name) => filesUnder(root, name));
  const branch = worktree.detached ? undefined : worktree.branch;
  const becomes = request.becomes ?? { branch, head: worktree.head };
  const isInGit = ([path, { sha, info }]: [string, FileVersion]): boolean =>
    info.isFile && sha === versionOf(found.index.get(path))?.sha && (info.mtime?.getTime() ?? Infinity) < settled;
  const isOnDisk = anySpellingOf(found.files.keys(), foldingIn(worktree.path));
  // A file is watched under the one name for which it counts.
  const surveyed = found.paths.filter(({ path, file }) => file && (found.files.has(path) || !isOnDisk(path)))
    .map(({ path }) => [path, stampOf(found.files.get(path)?.info)] as const);
  return {
    edit: {
      path: worktree.path,
      branch: { from: branch, to: becomes.branch },
      head: { from: worktree.head, to: becomes.head },
      paths,
      follows,
      source: relative(journal.folder, source),
      index: edits.size > 0 ? stampOf(lstat(newIndex)) : undefined,
      rebaseState: rebaseState === undefined ? undefined : {
        source: relative(journal.folder, rebaseState),
        leaving: stateIn(gitDir),
        arriving: stateIn(rebaseState).map((path) => [path, stampOf(lstat(join(rebaseState, path)))]),
      },
    },
    inGit: new Map([...found.files].filter(isInGit)),
    otherBytes: [...found.files].filter((file) => !isInGit(file)).reduce((sum, [, { info }]) => sum + info.size, 0),
    isCurrent(): boolean {
      if (!isApartFromGit(request.paths)) assertStillOnBranch(repo, request, gitDir);
      const look = lookerIn(worktree.path);
      return (!touchesIndex || (!exists(`${index}.lock`) && areEqual(indexBytes(index), indexBytes(oldIndex)))) &&
        surveyed.every(([path, stamp]) => stampOf(look(path)) === stamp);
    },
  };
}
