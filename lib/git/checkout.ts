import { lstat, makeFolder, namesIn } from "../system/files.ts";
import { ancestors, join } from "../system/path.ts";
import { anySpellingOf, AS_SPELLED, type Folding, foldingIn } from "../system/spelling.ts";
import type { PathChange } from "./diff.ts";
import type { Git } from "./git.ts";
import { nulTerminated } from "./index_file.ts";

/** Recursing would move submodules that hold work, or fail on those that are not set up. */
export const NO_SUBMODULES: Record<string, string> = { "submodule.recurse": "false" };

/** The paths in `paths` that are in `others`, or are a file where the other needs a folder. */
export function collidingPaths(
  paths: readonly string[],
  others: readonly string[],
  fold: Folding = AS_SPELLED,
): string[] {
  if (fold !== AS_SPELLED) {
    const colliding = new Set(collidingPaths(paths.map(fold), others.map(fold)));
    return paths.filter((path) => colliding.has(fold(path)));
  }
  const files = new Set(others);
  const folders = new Set(others.flatMap((path) => [...ancestors(path)]));
  const liesInFile = (path: string): boolean => {
    for (let end = path.indexOf("/"); end >= 0; end = path.indexOf("/", end + 1)) {
      if (files.has(path.slice(0, end))) return true;
    }
    return false;
  };
  return paths.filter((path) => files.has(path) || folders.has(path) || liesInFile(path));
}

export function filesUnder(root: string, path: string): string[] {
  const info = lstat(join(root, path));
  if (!info?.isDirectory) return info ? [path] : [];
  return namesIn(join(root, path)).flatMap((name) => filesUnder(root, `${path}/${name}`));
}

/** The files on disk that lie where a checkout would add one. Git overwrites them without a word if they are ignored. */
export function filesInTheWay(root: string, incoming: readonly PathChange[]): string[] {
  const leaves = anySpellingOf(
    incoming.filter(({ status }) => status === "D").map(({ path }) => path),
    foldingIn(root),
  );
  return incoming.filter(({ status }) => status === "A").flatMap(({ path }) => {
    const blocker = [...ancestors(path)].findLast((up) => lstat(join(root, up))?.isDirectory === false);
    return blocker ? [blocker] : filesUnder(root, path);
  }).filter((path) => !leaves(path));
}

/**
 * Writes files of `git`'s index into another folder, through git's filters. These run in the worktree, where their
 * programs may lie, unless `fromIndexAlone` says that its `.gitattributes` files do not apply.
 */
export async function checkOutInto(
  git: Git,
  folder: string,
  paths: readonly string[],
  fromIndexAlone: boolean,
): Promise<void> {
  if (paths.length === 0) return;
  makeFolder(folder);
  const args = ["checkout-index", "--force", "--ignore-skip-worktree-bits", "-z", "--stdin"];
  await git.run(fromIndexAlone ? args : [...args, `--prefix=${folder}/`], {
    env: fromIndexAlone ? { GIT_WORK_TREE: folder } : {},
    input: nulTerminated(paths),
    config: NO_SUBMODULES,
  });
}
