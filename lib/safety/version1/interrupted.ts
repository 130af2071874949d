// An entry is written ahead of each change, so that of an operation that died claims more than has happened.
import { commitOf, HEADS, isAncestor } from "../../git/refs.ts";
import type { Repo } from "../../git/repository.ts";
import { exists } from "../../system/files.ts";
import { recordFolder } from "../record.ts";
import { removedFiles } from "../removed_folder.ts";
import { type Entry, keptFolder, type RefRecord, type WorktreeRecord } from "./entry.ts";

async function valueOf(repo: Repo, ref: string): Promise<string | undefined> {
  return ref.startsWith(HEADS) ? (await repo.refs()).get(ref)?.sha : commitOf(repo.git, ref);
}

/** Works out how far the operation had come with a ref. `undefined` means that only others have moved it, if anyone. */
async function settleRef(repo: Repo, id: string, record: RefRecord): Promise<RefRecord | undefined> {
  const { ref, before, after, pending } = record;
  const now = await valueOf(repo, ref);
  if (!pending || now === after) return { ref, before, after };
  if (pending === "planned") {
    const happened = after !== undefined && now !== undefined && await isAncestor(repo.git, after, now);
    return happened ? { ref, before, after } : undefined;
  }
  if (now === undefined || now === before) return { ref, before, after: now };
  const log = await repo.git.lines(["log", "--walk-reflogs", "--no-show-signature", "--format=%H %gs", ref, "--"]);
  const newestOwn = log.findIndex((line) => line.includes(id));
  if (newestOwn === 0) return { ref, before, after: now };
  // A reflog that does not reach back to the start proves nothing.
  const untouched = newestOwn < 0 && log.some((line) => line.startsWith(`${before} `));
  return untouched ? undefined : { ref, before, after };
}

/** The files of a removed worktree are in the trash, or have been through it. */
function wasRemoved(repo: Repo, id: string, { path, bin }: WorktreeRecord): boolean {
  if (bin === undefined) return false;
  return [removedFiles(repo.statePath("trash", bin)), keptFolder(recordFolder(repo, id), bin)].some(exists) ||
    !exists(path);
}

/** Cuts an entry down to what was really done, with nothing left pending. */
export async function asFarAsItCame(repo: Repo, entry: Entry): Promise<Entry> {
  const settled = await Promise.all(entry.refs.map((record) => settleRef(repo, entry.id, record)));
  const refs = new Map(settled.flatMap((record) => record ? [[record.ref, record]] : []));
  const worktrees = entry.worktrees.flatMap((record) => {
    // An undo that died may have brought it back already.
    if (entry.state === "undoing" && exists(record.path)) return [{ ...record, bin: undefined }];
    if (entry.state !== "started" || record.filled || wasRemoved(repo, entry.id, record)) return [record];
    const recorded = entry.refs.find(({ ref }) => ref === record.ref);
    const workedIn = recorded && (recorded.pending || recorded.before !== recorded.after);
    if (workedIn && refs.has(record.ref)) return [{ ...record, bin: undefined, hidden: undefined }];
    refs.delete(record.ref);
    return [];
  });
  return { ...entry, refs: [...refs.values()], worktrees };
}
