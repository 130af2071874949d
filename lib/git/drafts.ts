// Builds, merges and picks from trees without touching a worktree. Give these a `Git` that writes to a scratch store.
import { withTemporaryFolder } from "../system/files.ts";
import { join } from "../system/path.ts";
import { DIFF_TREE, emptyTree } from "./diff.ts";
import { type Git, GitError } from "./git.ts";
import { nulTerminated, WHOLE_INDEX } from "./index_file.ts";
import { readTree, type Tree } from "./objects.ts";
import type { ScratchStore, TrialMerge } from "./scratch.ts";
import type { Edits } from "./versions.ts";

const config: Record<string, string> = {
  ...WHOLE_INDEX,
  "core.sparseCheckout": "false",
  "core.fsmonitor": "false",
  "core.safecrlf": "false",
  "apply.whitespace": "nowarn",
};

/** Works on a temporary index that holds the tree `start`, if any, with `edits` made. */
export function withDraft<T>(
  git: Git,
  start: string | undefined,
  edits: Edits,
  work: (draft: Git) => Promise<T>,
): Promise<T> {
  return withTemporaryFolder(async (folder) => {
    const draft = git.withEnv({ GIT_INDEX_FILE: join(folder, "index") });
    if (start) await draft.run(["read-tree", start], { config });
    const lines = [...edits].map(([path, version]) =>
      `${version?.mode ?? 0} ${version?.sha ?? "0".repeat(start?.length ?? 0)}\t${path}`
    );
    await draft.run(["update-index", "-z", "--index-info"], { input: nulTerminated(lines), config });
    return work(draft);
  });
}

export function writeTree(git: Git): Promise<string> {
  return git.text(["write-tree", "--missing-ok"], { config: WHOLE_INDEX });
}

export function editTree(git: Git, tree: string, edits: Edits): Promise<string> {
  return withDraft(git, tree, edits, writeTree);
}

/** What `git add` would make of these files, filters and all, in an index that holds `indexed`. */
export async function versionsOnDisk(git: Git, indexed: Tree, files: readonly string[]): Promise<Tree> {
  if (files.length === 0) return new Map();
  return await withDraft(git, undefined, indexed, async (draft) => {
    const args = ["update-index", "--add", "--replace", "--info-only", "-z", "--stdin"];
    await draft.run(args, { input: nulTerminated(files), config });
    return readTree(draft, await writeTree(draft));
  });
}

/** The files of a tree that git pathspecs select, read from `git`'s directory. */
export async function filesMatching(git: Git, tree: string, pathspecs: readonly string[]): Promise<string[]> {
  return git.fields([...DIFF_TREE, "--name-only", "-z", await emptyTree(git), tree, "--", ...pathspecs]);
}

/** Merges three trees. Before git 2.40 the base cannot be named, so each is given a commit. */
export async function mergeTrees(
  git: Git,
  scratch: ScratchStore,
  trees: { base: string; ours: string; theirs: string },
): Promise<TrialMerge> {
  const env = { GIT_AUTHOR_NAME: "wt", GIT_AUTHOR_EMAIL: "wt", GIT_COMMITTER_NAME: "wt", GIT_COMMITTER_EMAIL: "wt" };
  const commit = (tree: string, ...parent: string[]): Promise<string> =>
    git.text(["commit-tree", "--no-gpg-sign", "-m", "wt", ...parent, `${tree}^{tree}`], { env });
  const base = await commit(trees.base);
  return scratch.trialMerge(await commit(trees.ours, "-p", base), await commit(trees.theirs, "-p", base));
}

/** Lets the user choose, at git's own prompts, among the hunks that lead from one set of files to another. */
export async function chooseHunks(git: Git, from: Tree, to: Tree): Promise<{ chosen: Tree; binary: string[] }> {
  const target = await withDraft(git, undefined, to, writeTree);
  return withDraft(git, undefined, from, async (draft) => {
    const counts = await draft.fields(["diff-index", "--cached", "--numstat", "-z", target, "--"], { config });
    const binary = counts.filter((line) => line.startsWith("-\t-\t")).map((line) => line.slice("-\t-\t".length));
    const args = ["reset", "--quiet", "--patch", target, "--"];
    const result = await draft.attempt(args, { config, inherit: "all", once: true });
    if (result.code !== 0) throw new GitError(args, result);
    return { chosen: await readTree(draft, await writeTree(draft)), binary };
  });
}

/** Copies to the repository those of the blobs that only the scratch store has. */
export async function keepBlobs(git: Git, scratch: ScratchStore, blobs: readonly string[]): Promise<void> {
  if (blobs.length === 0) return;
  const { bytes } = await git.run(["pack-objects", "--quiet", "--local", "--window=0", "--stdout"], {
    env: scratch.env(),
    input: `${blobs.join("\n")}\n`,
  });
  await git.run(["unpack-objects", "-q"], { input: bytes });
}
