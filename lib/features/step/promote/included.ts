import type { Session } from "../../../config/session.ts";
import { collidingPaths } from "../../../git/checkout.ts";
import type { Worktree } from "../../../git/worktrees.ts";
import { lstat } from "../../../system/files.ts";
import { join } from "../../../system/path.ts";
import { foldingIn } from "../../../system/spelling.ts";
import { readIncludes } from "../copy_ignored/patterns.ts";
import { entryFilter } from "../copy_ignored/selection.ts";

/** Narrows each side's ignored paths to those that its `.worktreeinclude` lists, and those that are in the way of what comes. */
export async function onlyIncluded<Side extends Worktree>(
  session: Session,
  sides: [Side, string[]][],
  changed: readonly string[],
): Promise<[Side, string[]][]> {
  const going = await Promise.all(sides.map(async ([{ path: root }, ignored]) => {
    const isWanted = entryFilter(session, root, await readIncludes(session, root));
    const wanted = ignored.filter((path) => isWanted(lstat(join(root, path))?.isDirectory ? `${path}/` : path));
    return new Set([...wanted, ...collidingPaths(ignored, changed, foldingIn(root))]);
  }));
  // What makes way may in turn land on something that was to stay.
  const total = (): number => going.reduce((sum, { size }) => sum + size, 0);
  for (let before = 0; before < total();) {
    before = total();
    sides.forEach(([{ path: root }, ignored], position) => {
      for (const path of collidingPaths(ignored, [...going[1 - position] ?? []], foldingIn(root))) {
        going[position]?.add(path);
      }
    });
  }
  return sides.map(([side], position) => [side, [...going[position] ?? []]]);
}
