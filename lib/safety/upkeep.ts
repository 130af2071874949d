// Lets go of records.
import type { Session } from "../config/session.ts";
import { moveRefs } from "../git/refs.ts";
import type { Repo } from "../git/repository.ts";
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { discardTree } from "../system/copy.ts";
import { exists, lstat, removeTree } from "../system/files.ts";
import { timeOfId } from "../system/id.ts";
import { join } from "../system/path.ts";
import { isRunning, lockContents, placesIn, recordFolder, recordIds, runningMark } from "./record.ts";
import { discardHiddenFolder } from "./removed_folder.ts";
import { newBin } from "./trash.ts";

const DAY_MS = 86_400_000;

/** Version 1 held its objects by refs. */
export async function dropHeldRefs(repo: Repo, ids: readonly string[]): Promise<void> {
  const git = repo.git.uninterruptible();
  const held = await git.lines(["for-each-ref", "--format=%(refname) %(objectname)", "refs/wt/undo/"]);
  const moves = held.map((line) => line.split(" ")).map(([ref = "", from]) => ({ ref, from }))
    .filter(({ ref }) => ids.includes(ref.split("/")[3] ?? ""));
  if (moves.length > 0) await moveRefs(git, moves, "wt: forget");
}

/** The lock's own file stays, as Windows cannot delete a folder that holds an open one. */
async function emptyRecord(repo: Repo, id: string): Promise<void> {
  const folder = recordFolder(repo, id);
  using _lock = await lockContents(folder);
  removeTree(runningMark(repo, id));
  for (const step of placesIn(folder)) {
    discardHiddenFolder(step.folder);
    discardTree(step.folder);
  }
}

/** A record with a file that cannot be deleted, such as a container's, ends up in the trash. */
export async function dropRecords(repo: Repo, ids: readonly string[]): Promise<void> {
  if (ids.length === 0) return;
  // First, so that no record is left without its files.
  for (const id of ids) removeTree(join(recordFolder(repo, id), "entry.json"));
  await dropHeldRefs(repo, ids);
  for (const id of ids) {
    const folder = recordFolder(repo, id);
    try {
      await emptyRecord(repo, id);
      discardTree(folder);
    } catch (error) {
      ignoringSystemErrors(() => Deno.renameSync(folder, join(newBin(repo), id)));
      throw error;
    }
  }
}

/** Counts from the last undo or redo. A record that is not settled may hold files that belong in a worktree. */
export function isExpired({ repo, config }: Session, id: string): boolean {
  const limit = Date.now() - config.get("undo.keep-days") * DAY_MS;
  if (timeOfId(id) >= limit || exists(runningMark(repo, id)) || isRunning(repo, id)) return false;
  const reversal = placesIn(recordFolder(repo, id)).findLast(({ relation }) => relation === "reverses");
  return (reversal && lstat(reversal.folder)?.mtime?.getTime() || 0) < limit;
}

export async function expireRecords(session: Session): Promise<void> {
  await dropRecords(session.repo, recordIds(session.repo).filter((id) => isExpired(session, id)));
}
