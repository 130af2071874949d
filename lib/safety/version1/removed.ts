// Builds what a removal keeps today from what version 1 kept: states of paths, and some plain files.
import { makeGitDirectory } from "../../git/git_directory.ts";
import { type IndexEdits, outsideSparseCheckout, writeIndex } from "../../git/index_entries.ts";
import { readTree } from "../../git/objects.ts";
import type { Repo } from "../../git/repository.ts";
import { GITLINK_MODE } from "../../git/status.ts";
import { moveTree } from "../../system/copy.ts";
import { exists, lstat, makeFolder, namesIn, readText, removeTree, uniqueSuffix } from "../../system/files.ts";
import { basename, join } from "../../system/path.ts";
import { parseJson } from "../../system/text.ts";
import { type Receipt, writeReceipt } from "../receipt.ts";
import { removedFiles, removedGitDir } from "../removed_folder.ts";
import type { Removal } from "../steps/removal.ts";
import { noteThinned } from "../thinning.ts";
import type { WorktreeRecord } from "./entry.ts";
import { indexedIn, keepStates } from "./paths.ts";

/** What version 1 kept of a worktree's git directory. */
const GIT_FILES = ["config.worktree", "info", "modules"];

function moveInto(from: string, to: string): void {
  const [source, target] = [lstat(from), lstat(to)];
  if (source?.isDirectory && target?.isDirectory) {
    for (const name of namesIn(from)) moveInto(`${from}/${name}`, `${to}/${name}`);
  } else if (source?.isDirectory || source?.isFile || source?.isSymlink) {
    moveTree(from, target ? `${to}.kept-${uniqueSuffix()}` : to);
  }
}

/** `step` is the folder of the new step. It can be repeated. */
export async function convertRemoval(repo: Repo, record: WorktreeRecord, kept: string, step: string): Promise<Removal> {
  const { path, branch, head, shared, before } = record;
  const [files, gitDir, bin] = [join(step, "files"), removedGitDir(step), repo.statePath("trash", record.bin ?? "")];
  // With its order still there, the bin has not been emptied.
  const isWhole = exists(join(bin, "keep.json")) && exists(removedFiles(bin));
  makeFolder(files);
  for (const part of [...isWhole ? [removedFiles(bin)] : [], join(kept, "work"), join(kept, "ignored")]) {
    moveInto(part, files);
  }
  for (const name of GIT_FILES) {
    for (const from of [join(kept, "git"), ...isWhole ? [removedGitDir(bin)] : []]) {
      moveInto(join(from, name), join(gitDir, name));
    }
  }
  const receipt = parseJson(readText(join(kept, "receipt.json")) ?? "") as Receipt | undefined;
  writeReceipt(step, {
    ignored: [],
    ignoredBytes: 0,
    budget: 0,
    lost: receipt?.lost ?? (isWhole ? [] : ["any ignored files"]),
  });
  removeTree(join(bin, "keep.json"));

  const git = (await makeGitDirectory(repo, gitDir, files, { branch, head })).uninterruptible();
  const [tree, states] = [await readTree(git, head), new Map(before.map((state) => [state.path, state]))];
  const index: IndexEdits = new Map(
    [...tree.keys(), ...states.keys()].map((each) => [each, indexedIn(record, each, states.get(each), tree.get(each))]),
  );
  const clean = [...tree].filter(([each]) => !states.has(each));
  const outside = await outsideSparseCheckout(git, gitDir, new Map(clean.map(([each]) => [each, index.get(each)])));
  for (const each of outside) Object.assign(index.get(each) ?? {}, { skipWorktree: true });
  removeTree(join(gitDir, "index"));
  await writeIndex(git, index, repo.hashLength);
  const present = clean.filter(([each]) => !outside.has(each));
  for (const [each] of present.filter(([, { mode }]) => mode === GITLINK_MODE)) makeFolder(`${files}/${each}`);
  const committed = present.filter(([, { mode }]) => mode !== GITLINK_MODE)
    .map(([each, { sha }]) => ({ path: each, sha, filtered: true as const }));
  noteThinned(files, { commit: head, files: [...committed, ...keepStates(files, before)], folders: [] });
  return { kind: "removal", path, branch, head, shared, gitDir: join(repo.commonDir, "worktrees", basename(path)) };
}
