// A record keeps whole files first. Then it lets go of those that git has been shown to give back byte for byte, and
// lists them, so that they can be written again.
import { checkOutInto } from "../git/checkout.ts";
import { lookerIn, readFileVersions } from "../git/file_versions.ts";
import type { Git } from "../git/git.ts";
import { readTree, unpackBlobs } from "../git/objects.ts";
import type { Repo } from "../git/repository.ts";
import { isFile } from "../git/versions.ts";
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { discardTree, isCopied, moveTree } from "../system/copy.ts";
import { exists, ifPermitted, lstat, makeFolder, removeTree, stampOf } from "../system/files.ts";
import { ancestors, dirname, join } from "../system/path.ts";
import { filesInTheWayOf } from "./file_swap.ts";
import { readVerified, writeVerifiable } from "./record.ts";
import * as disk from "../system/disk.ts";

export interface Thinned {
  /** The commit that has the files that are `filtered`. */
  commit?: string;
  /** A file is its blob as it is or, if `filtered`, what a checkout makes of it. Without a mode it has git's. */
  files: { path: string; sha: string; mode?: number; filtered?: true }[];
  /** The folders that this left empty, the deepest first. */
  folders: [path: string, mode: number][];
}

/** How much is checked out at once, to be compared. */
const BATCH_BYTES = 64 << 20;

/** `kept` is where in its record the folder belongs. */
function listOf(kept: string): string {
  return `${kept}.thinned.json`;
}

export function noteThinned(kept: string, thinned: Thinned): void {
  writeVerifiable(listOf(kept), thinned);
}

function readThinned(kept: string): Thinned | undefined {
  return exists(listOf(kept)) ? readVerified<Thinned>(listOf(kept), dirname(dirname(kept))) : undefined;
}

/** Gives `work` a `Git` with an index of its own, in a private folder. */
async function inWorkshop<T>(repo: Repo, kept: string, work: (git: Git) => Promise<T>): Promise<T> {
  const folder = `${kept}.workshop`;
  discardTree(folder);
  makeFolder(folder);
  try {
    const env = { GIT_DIR: repo.commonDir, GIT_WORK_TREE: folder, GIT_INDEX_FILE: join(folder, "index") };
    return await work(repo.git.uninterruptible().at(folder).withEnv(env));
  } finally {
    discardTree(folder);
  }
}

async function* checkedOut<T extends { path: string }>(
  git: Git,
  commit: string,
  batches: T[][],
): AsyncGenerator<[T, string]> {
  const folder = join(git.directory, "files");
  if (batches.flat().length === 0) return;
  const config = { "core.splitIndex": "false", "core.sparseCheckout": "false", "core.fsmonitor": "false" };
  await git.run(["read-tree", commit], { config });
  for (const batch of batches) {
    await checkOutInto(git, folder, batch.map(({ path }) => path), true);
    for (const item of batch) yield [item, `${folder}/${item.path}`];
    removeTree(folder);
  }
}

/** Lists files of a kept folder, which is at `root` for now, and then deletes those that still have their stamp. */
export function letGo(
  kept: string,
  root: string,
  files: Thinned["files"],
  stamp: (path: string) => string,
  commit?: string,
): void {
  if (files.length === 0) return;
  const [look, earlier] = [lookerIn(root), readThinned(kept)];
  const folders = [...new Set(files.flatMap(({ path }) => [...ancestors(path)]))]
    .map((path): [string, number] => [path, (look(path)?.mode ?? 0o755) & 0o7777]);
  const thinned: Thinned = {
    commit,
    files: [...new Map([...earlier?.files ?? [], ...files].map((file) => [file.path, file])).values()],
    folders: [...new Map([...folders, ...earlier?.folders ?? []])].sort(([a], [b]) => b.length - a.length),
  };
  noteThinned(kept, thinned);
  const untouched = files.map(({ path }) => path).filter((path) => stampOf(look(path)) === stamp(path));
  // What cannot be deleted, or is not empty, simply stays.
  for (const path of [...untouched, ...thinned.folders.map(([path]) => path)]) {
    ignoringSystemErrors(() => disk.remove(`${root}/${path}`));
  }
}

/** Lets go of the files in a kept folder that `commit` gives back. */
export async function thin(repo: Repo, kept: string, root: string, commit: string): Promise<void> {
  await inWorkshop(repo, kept, async (git) => {
    const look = lookerIn(root);
    const tree = await readTree(git, commit);
    const paths = [...tree].filter(([path, version]) => isFile(version) && ifPermitted(() => look(path))?.isFile);
    const onDisk = await readFileVersions(git, root, paths.map(([path]) => path));
    const files: Thinned["files"] = [];
    const batches: Thinned["files"][] = [[]];
    let batched = 0;
    for (const [path, { sha: found, info }] of onDisk) {
      const file = { path, sha: tree.get(path)?.sha ?? "", mode: (info.mode ?? 0o644) & 0o7777 };
      if (found === file.sha) files.push(file);
      else if ((batched += info.size) < BATCH_BYTES) batches.at(-1)?.push(file);
      else [batched, batches[batches.length]] = [info.size, [file]];
    }
    for await (const [file, copy] of checkedOut(git, commit, batches)) {
      if (ifPermitted(() => isCopied(`${root}/${file.path}`, copy))) files.push({ ...file, filtered: true });
    }
    letGo(kept, root, files, (path) => stampOf(onDisk.get(path)?.info), commit);
  });
}

/** Writes again what was let go. It can be repeated. */
export async function refill(repo: Repo, kept: string, root: string = kept): Promise<void> {
  const thinned = readThinned(kept);
  if (!thinned) return;
  const { commit = "", files, folders } = thinned;
  makeFolder(root);
  const blocked = new Set(filesInTheWayOf(root, files.map(({ path }) => path), new Set()));
  const isFree = (path: string): boolean => ![path, ...ancestors(path)].some((each) => blocked.has(each));
  const look = lookerIn(root);
  const missing = files.filter(({ path }) => isFree(path) && !look(path));
  await inWorkshop(repo, kept, async (git) => {
    const sources = [
      unpackBlobs(git, missing.filter(({ filtered }) => !filtered)),
      checkedOut(git, commit, [missing.filter(({ filtered }) => filtered)]),
    ];
    for (const source of sources) {
      for await (const [{ path, mode }, file] of source) {
        if (mode !== undefined) disk.chmod(file, mode);
        moveTree(file, `${root}/${path}`);
      }
    }
  });
  for (const [path, mode] of folders) {
    const info = lstat(`${root}/${path}`);
    if (info?.isDirectory && ((info.mode ?? 0) & 0o7777) !== mode) disk.chmod(`${root}/${path}`, mode);
  }
  removeTree(listOf(kept));
}
