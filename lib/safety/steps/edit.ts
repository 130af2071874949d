// The step that moves refs and changes the indexes and files of worktrees, all of it or none. Everything is staged first;
// then git locks the refs, the files are swapped, and git moves the refs.
import { dropMisspeltFolders } from "../../git/branch_clash.ts";
import { refreshIndex } from "../../git/index_entries.ts";
import { indexPath } from "../../git/index_file.ts";
import { commitOf, HEADS, moveRefs, type RefMove, shortName } from "../../git/refs.ts";
import { GITLINK_MODE } from "../../git/status.ts";
import { nameOf } from "../../git/worktrees.ts";
import { allFinished, sleep } from "../../system/async.ts";
import { ignoringSystemErrors } from "../../system/checked_file.ts";
import { discardTree } from "../../system/copy.ts";
import { WtError } from "../../system/errors.ts";
import { exists, makeFolder, stampOf } from "../../system/files.ts";
import type { Journal, Made, Slot } from "../journal.ts";
import { letGo } from "../thinning.ts";
import { orderThinning } from "../trash.ts";
import type { Edit, EditRequest, WorktreeEdit, WorktreeRequest } from "./edit_request.ts";
import { partsOf, stage, type Staged } from "./edit_staging.ts";
import { lockIndex, type Part, swapIn, swapOut, unlockIndex } from "./edit_swap.ts";

const ATTEMPTS = 8;
const LOCK_WAIT_MS = 4000;
/** Fewer kept bytes are not worth a process to find out which of them a filter gives back. */
const WORTH_THINNING_BYTES = 1 << 20;

/** Someone wrote between the survey and the swap. */
class Overtaken extends Error {}

function movesDetachedHead({ branch, head }: WorktreeEdit): boolean {
  return branch.to === undefined && (branch.from !== undefined || head.from !== head.to);
}

function switchesBranch({ branch }: WorktreeEdit): boolean {
  return branch.to !== undefined && branch.to !== branch.from;
}

/** Holds the commits that leave a ref, and the staged versions that leave an index. */
async function holdObjects({ objects }: Journal, request: EditRequest): Promise<void> {
  const { refs = [], worktrees = [], losesNoCommits } = request;
  const detached = worktrees.filter(({ worktree }) => worktree.detached)
    .map(({ worktree, becomes }) => ({ ref: "HEAD", from: worktree.head, to: becomes?.head ?? worktree.head }));
  const leaving = losesNoCommits ? [] : [...refs, ...detached].filter(({ from, to }) => from && from !== to);
  const [rewritten, deleted] = [leaving.filter(({ to }) => to), leaving.filter(({ to }) => !to)];
  const blobs = worktrees.filter(({ follows }) => !follows).flatMap(({ paths }) => paths)
    .flatMap(({ index }) => index?.from?.intended ? [] : index?.from?.entries ?? [])
    .filter(({ mode }) => mode !== GITLINK_MODE).map(({ sha }) => sha);
  const trees = worktrees.flatMap(({ worktree: { head } }) => head ? `${head}^{tree}` : []);
  await allFinished([
    objects.keep(rewritten.flatMap(({ from }) => from ?? []), rewritten.slice(0, 1).flatMap(({ to }) => to ?? [])),
    objects.keep(blobs, trees),
    objects.keepBeyondTrunk(deleted.flatMap(({ from }) => from ?? []), [], deleted.map(({ ref }) => shortName(ref))),
  ]);
}

async function awaitIndex({ session: { repo } }: Journal, { worktree, paths }: WorktreeRequest): Promise<void> {
  const lock = `${indexPath(repo, worktree)}.lock`;
  for (const deadline = Date.now() + LOCK_WAIT_MS; exists(lock) && paths.some(({ index }) => index); await sleep(20)) {
    if (Date.now() < deadline) continue;
    throw new WtError(`Another git process holds ${lock}`, "Wait for it, or delete that file if none is running.");
  }
}

async function carryOut(journal: Journal, slot: Slot<Edit>, request: EditRequest, staged: Staged[]): Promise<void> {
  const { repo } = journal.session;
  const { reason, refs = [], marks, worktrees = [] } = request;
  const parts = worktrees.flatMap(({ worktree }, position): Part[] =>
    staged[position] ? [{ worktree, edit: staged[position].edit, folder: slot.folder, position }] : []
  );
  const swap = (): void => {
    const ready = staged.every((each) => each.isCurrent()) && parts.every((part) => lockIndex(repo, part));
    if (ready) { for (const part of parts) swapIn(repo, part); }
    for (const part of parts) unlockIndex(repo, part);
    if (!ready) throw new Overtaken();
    slot.swapped();
  };
  const heads = parts.filter(({ edit }) => movesDetachedHead(edit)).map(({ edit }): RefMove => ({
    ref: "HEAD",
    ...edit.head,
  }));
  // There, the reflog of HEAD follows that of its branch.
  const git = parts[0] ? journal.git.at(parts[0].worktree.path) : journal.git;
  if (refs.length + heads.length === 0) swap();
  else if (parts.length > 0) await moveRefs(git, [...refs, ...heads], reason, { marks, whileLocked: swap });
  else {
    await moveRefs(git, refs, reason, { marks });
    slot.swapped();
  }
  await allFinished(parts.map(async ({ worktree, edit }) => {
    const there = journal.git.at(worktree.path);
    if (switchesBranch(edit)) await there.run(["symbolic-ref", "-m", reason, "HEAD", HEADS + edit.branch.to]);
    const checkedOut = edit.paths.filter(({ index }) => index?.to && !index.to.skipWorktree);
    await refreshIndex(there, checkedOut.map(({ path }) => path));
  }));
}

/** Returns what it did to each worktree. After a failure, refs, indexes and files are as it found them. */
export async function edit(journal: Journal, request: EditRequest): Promise<WorktreeEdit[]> {
  const { refs = [], worktrees = [] } = request;
  for (const { ref, from } of refs) {
    if (!from && ref.startsWith(HEADS)) dropMisspeltFolders(journal.session.repo, shortName(ref));
  }
  if (!journal.lasting && worktrees.length === 0) {
    return await moveRefs(journal.git, refs, request.reason).then(() => []);
  }
  let staged: Staged[] = [];
  let folder = "";
  await journal.step<Edit>({ settle: settleEdit }, async (slot) => {
    folder = slot.folder;
    const held = holdObjects(journal, request).catch((error) => Promise.reject(journal.cannotRecord(error)));
    for (let attempt = 1;; attempt++) {
      const staging = allFinished(worktrees.map(async (each, position) => {
        await awaitIndex(journal, each);
        return stage(journal, folder, position, each);
      }));
      await allFinished([staging, held]);
      staged = await staging;
      slot.announce({ kind: "edit", refs, worktrees: staged.map(({ edit }) => edit) });
      try {
        return await carryOut(journal, slot, request, staged);
      } catch (error) {
        if (!(error instanceof Overtaken)) throw error;
      }
      slot.withdraw();
      discardTree(slot.scratch);
      makeFolder(slot.scratch);
      if (attempt < ATTEMPTS) continue;
      const names = worktrees.map(({ worktree }) => nameOf(worktree)).join(" or ");
      throw new WtError(`The worktree of ${names} keeps changing`, "Let whatever writes there finish, then try again.");
    }
  });
  for (const [position, { inGit, otherBytes, edit: { head } }] of staged.entries()) {
    const files = partsOf(folder, position).kept;
    const known = [...inGit].map(([path, { sha, info }]) => ({ path, sha, mode: (info.mode ?? 0o644) & 0o7777 }));
    ignoringSystemErrors(() => letGo(files, files, known, (path) => stampOf(inGit.get(path)?.info)));
    if (otherBytes > WORTH_THINNING_BYTES && head.from) orderThinning(journal, { files, commit: head.from });
  }
  return staged.map(({ edit }) => edit);
}

/** A ref that others have moved on from since counts as moved, unless the files never were swapped. */
async function reachedItsEnd({ git }: Journal, { step, progress, locate }: Made<Edit>): Promise<boolean> {
  const [move] = step.refs;
  const worktree = step.worktrees.find((each) => movesDetachedHead(each) || switchesBranch(each));
  if (move && step.worktrees.length === 0) return await commitOf(git, move.ref) === move.to;
  if (progress !== "swapped") return false;
  if (!worktree) return !move || await commitOf(git, move.ref) !== move.from;
  const there = git.at(locate(worktree.path));
  const branch = (await there.ask(["symbolic-ref", "--quiet", "HEAD"]))?.slice(HEADS.length);
  return branch !== worktree.branch.from ||
    (branch === undefined && await commitOf(there, "HEAD") !== worktree.head.from);
}

export async function settleEdit(journal: Journal, made: Made<Edit>): Promise<boolean> {
  if (await reachedItsEnd(journal, made)) return true;
  const { step, folder, pid, locate } = made;
  for (const [position, edit] of step.worktrees.entries()) {
    const path = locate(edit.path);
    const worktree = journal.session.repo.worktreeAt(path);
    if (!worktree || !exists(path)) throw new WtError(`the worktree at ${path} is missing`);
    await swapOut(journal, { worktree, edit, folder, position }, pid);
  }
  return false;
}
