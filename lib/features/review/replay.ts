// A reviewed change, saved where `git gc` cannot reach it, and later put on whatever the branch is then based on.
import { withDraft } from "../../git/drafts.ts";
import type { Git } from "../../git/git.ts";
import type { Tree } from "../../git/objects.ts";
import type { FilePatch } from "../../git/patches.ts";
import type { ScratchStore } from "../../git/scratch.ts";
import { WHOLE_INDEX } from "../../git/index_file.ts";
import { makeFolder } from "../../system/files.ts";
import { join } from "../../system/path.ts";
import type { Reviewed } from "./rounds.ts";

/** Each may walk the whole history. */
const MOST_SEARCHES = 20;

export interface Replay {
  tree: string;
  /** Where the target has changed the same lines. The tree has conflict markers there. */
  conflicts: string[];
  /** What the labels of those markers stand for. */
  labels: Map<string, string>;
}

function treeWith(git: Git, files: [path: string, mode: string | undefined, sha: string][]): Promise<string> {
  const present: Tree = new Map(files.flatMap(([path, mode, sha]) => mode ? [[path, { mode, sha }]] : []));
  return withDraft(git, undefined, present, (draft) => draft.text(["write-tree"], { config: WHOLE_INDEX }));
}

/** Makes `folder` an object store with both versions of each changed file. It needs no commit to survive. */
export async function saveChange(git: Git, files: readonly FilePatch[], folder: string): Promise<Reviewed> {
  const before = await treeWith(git, files.map(({ oldPath, oldMode, oldSha }) => [oldPath, oldMode, oldSha]));
  const after = await treeWith(git, files.map(({ path, mode, sha }) => [path, mode, sha]));
  makeFolder(join(folder, "pack"));
  // Git writes a pack in its own store first, and could not move it to another file system.
  await git.withEnv({ GIT_OBJECT_DIRECTORY: folder }).run(
    ["pack-objects", "--revs", "--quiet", "--window=0", join(folder, "pack/pack")],
    { input: `${before}\n${after}\n` },
  );
  return { before, after };
}

/** The tree that a rebase of the saved change onto `base` would give. What differs from that is the author's doing. */
export async function replayChange(
  git: Git,
  scratch: ScratchStore,
  { before, after }: { before: string; after: string },
  base: string,
): Promise<Replay> {
  const [root, baseTree] = await Promise.all([scratch.commit(before), git.text(["rev-parse", `${base}^{tree}`])]);
  const [ours, theirs] = await Promise.all([scratch.commit(after, root), scratch.commit(baseTree, root)]);
  // The saved trees lack the unchanged files, so moving one file would look like moving its folder.
  const settings = { "merge.directoryRenames": "false", "merge.conflictStyle": "merge" };
  const { tree, conflicts } = await scratch.trialMerge(ours, theirs, settings);
  return { tree, conflicts, labels: new Map([[ours, "your last review"], [theirs, "the target"]]) };
}

/** The conflicts that are none: the reviewed file has landed on `base`, and was changed again there. */
export async function findLanded(git: Git, { conflicts }: Replay, reviewed: Tree, base: string): Promise<Set<string>> {
  const landed = new Set<string>();
  for (const path of conflicts.slice(0, MOST_SEARCHES)) {
    const sha = reviewed.get(path)?.sha;
    const search = ["log", "-1", "--no-show-signature", "--format=%H", `--find-object=${sha}`, base];
    if (sha && await git.text([...search, "--", `:(top,literal)${path}`])) landed.add(path);
  }
  return landed;
}
