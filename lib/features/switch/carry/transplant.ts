// Works out what uncommitted changes to one commit look like on top of another.
import { collidingPaths } from "../../../git/checkout.ts";
import type { FileVersion } from "../../../git/file_versions.ts";
import type { Git } from "../../../git/git.ts";
import { type Indexed, indexedAs, versionOf } from "../../../git/index_entries.ts";
import { mergeBlobs, type Tree } from "../../../git/objects.ts";
import { cQuote } from "../../../git/scratch.ts";
import { isFile, isSame, type Version } from "../../../git/versions.ts";

/** A path that differs from HEAD. */
export interface Work {
  path: string;
  index?: Indexed;
  file?: FileVersion;
  /** The file is this blob, checked out with these permissions, in place of a copy of the one on disk. */
  merged?: { sha: string; permissions: number };
}

/** For a path that the two commits do not agree on. `undefined` means a conflict. */
async function merged(git: Git, work: Work, base: Version, theirs: Version): Promise<Work | undefined> {
  const { path, file } = work;
  const staged = versionOf(work.index);
  if (!work.index && !file && !theirs) return work;
  if (!isFile(theirs) || !file?.info.isFile) return undefined;
  // Through git's filters, as line ends may differ on disk.
  const own = await git.text(["hash-object", "-w", "--stdin-paths"], {
    input: `${cQuote(path)}\n`,
    config: { "core.safecrlf": "false" },
  });
  if (!base) {
    const identical = own === theirs.sha && (staged?.sha ?? theirs.sha) === theirs.sha;
    return identical ? { path, index: indexedAs(theirs), file } : undefined;
  }
  if (!isFile(base) || !isFile(staged)) return undefined;
  const stagedSha = await mergeBlobs(git, staged.sha, base.sha, theirs.sha);
  const sha = own === staged.sha ? stagedSha : await mergeBlobs(git, own, base.sha, theirs.sha);
  if (!stagedSha || !sha) return undefined;
  const mode = (file.info.mode ?? 0o644) & 0o777;
  const wasExecutable = base.mode.endsWith("755");
  const flips = theirs.mode !== base.mode && Boolean(mode & 0o100) === wasExecutable;
  return {
    path,
    index: indexedAs({ mode: staged.mode === base.mode ? theirs.mode : staged.mode, sha: stagedSha }),
    merged: { sha, permissions: !flips ? mode : wasExecutable ? mode & ~0o111 : mode | (mode & 0o444) >> 2 },
  };
}

/** The staged and the unstaged version of a file are each merged on their own, and so stay apart. */
export async function transplant(
  git: Git,
  all: readonly Work[],
  from: Tree,
  to: Tree,
): Promise<{ placed: Work[]; clashes: string[] }> {
  const paths = new Set(all.map(({ path }) => path));
  const arrivals = [...to.keys()].filter((path) => !from.has(path) && !paths.has(path));
  const clashes = collidingPaths([...paths], arrivals);
  const placed: Work[] = [];
  for (const work of all) {
    const [base, theirs] = [from.get(work.path), to.get(work.path)];
    const result = isSame(base, theirs) ? work : await merged(git, work, base, theirs);
    if (result) placed.push(result);
    else clashes.push(work.path);
  }
  return { placed, clashes };
}
