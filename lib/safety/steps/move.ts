// The step that moves files and folders that git does not track, whole, from one folder to another.
import {
  discardTree,
  isCopied,
  makeParentsLike,
  moveTree,
  removeEmptyFolders,
  sweepTemporaries,
} from "../../system/copy.ts";
import { exists, lstat, moveToBackup } from "../../system/files.ts";
import type { Host } from "../../system/host.ts";
import { ancestors, contains, dirname, join } from "../../system/path.ts";
import { plural } from "../../system/text.ts";
import type { Journal, StepKind } from "../journal.ts";

export interface Move {
  kind: "move";
  from: string;
  to: string;
  /** Relative to both. The empty path is `from` itself. */
  paths: string[];
}

/** Whatever has taken the name in the meantime is kept as a backup. */
function moveOne(host: Host, from: string, to: string, path: string): void {
  const blocker = [...ancestors(path)].findLast((folder) => lstat(join(to, folder))?.isDirectory === false) ?? path;
  if (exists(join(to, blocker))) {
    const backup = host.showPath(moveToBackup(join(to, blocker)));
    host.report({
      kind: "warning",
      message: `Something appeared at ${blocker || to} meanwhile, and is kept as ${backup}`,
    });
  }
  makeParentsLike(from, to, path);
  moveTree(join(from, path), join(to, path));
  if (path.includes("/")) removeEmptyFolders(from, dirname(path));
}

/** Those that are gone are passed over. */
export async function moveFiles(journal: Journal, from: string, to: string, wanted: readonly string[]): Promise<void> {
  const paths = wanted.filter((path) => exists(join(from, path)));
  if (paths.length === 0) return;
  await journal.step<Move>(MOVE, (slot) => {
    slot.announce({ kind: "move", from, to, paths });
    for (const path of paths) moveOne(journal.session.host, from, to, path);
  });
}

export const MOVE: StepKind<Move> = {
  settle({ session: { host }, folder: record }, { step, pid, locate }): Promise<boolean> {
    const [from, to] = [locate(step.from), locate(step.to)];
    for (const path of step.paths) {
      const [source, target] = [join(from, path), join(to, path)];
      for (const each of [source, target]) sweepTemporaries(dirname(each), pid);
      if (!exists(target)) continue;
      // Across file systems a move is a copy, and for a moment both are there.
      if (exists(source) && isCopied(target, source)) discardTree(target);
      else if (!exists(source) || contains(record, to)) moveOne(host, to, from, path);
    }
    return Promise.resolve(false);
  },
  subjects: ({ step, locate }) => [locate(step.from), locate(step.to)],

  describe({ host }, { step: { from, paths, ...step }, folder, locate }): string[] {
    const where = host.showPath(locate(from));
    if (paths[0] === "") return [`move ${host.showPath(locate(step.to))} back to ${where}`];
    return contains(dirname(folder), locate(from))
      ? []
      : [`bring ${plural(paths.length, "ignored path")} back to ${where}`];
  },

  check: () => Promise.resolve(),
  reverse: (journal, { step, locate }) => moveFiles(journal, locate(step.to), locate(step.from), step.paths),
};
