// Empties the trash.
import { Repo } from "../git/repository.ts";
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { discardTree } from "../system/copy.ts";
import { ownEnvironment } from "../system/environment.ts";
import { expectedFailure } from "../system/errors.ts";
import { exists, lstat, namesIn, readText } from "../system/files.ts";
import { dirname, join } from "../system/path.ts";
import { parseJson } from "../system/text.ts";
import { cutDown } from "./ignored_budget.ts";
import { bytesIn, readReceipt, writeReceipt } from "./receipt.ts";
import { lockContents, placesIn, recordFolder, recordIds } from "./record.ts";
import { discardHiddenFolder, fetchRemovedFiles, removedFiles } from "./removed_folder.ts";
import { thin } from "./thinning.ts";
import { ORDER_FILE, type ThinningOrder, type TrashJob } from "./trash.ts";

/** Trash that is older than this has been abandoned by its own clean-up. */
const ABANDONED_AFTER_MS = 10 * 60 * 1000;
/** Worktrunk leaves a removed worktree itself here, named with the time. No file in it is an order of ours. */
const WORKTRUNKS = /-\d{9,}$/;
/** The journal keeps this many removals' worth of ignored files; older records give theirs up. */
const BUDGETS_IN_ALL = 20;

function giveUpIgnored(step: string, { all, atRisk, safeBytes, budget }: NonNullable<ThinningOrder["ignored"]>): void {
  const { bytes, lost, drop } = cutDown(removedFiles(step), atRisk, budget - safeBytes);
  // First, so that whatever is lost has been named.
  const named = new Set([...readReceipt(step)?.lost ?? [], ...lost]);
  writeReceipt(step, { ignored: all, ignoredBytes: safeBytes + bytes, budget, lost: [...named] });
  drop();
}

async function carryOut(repo: Repo, { files, commit, ignored }: ThinningOrder): Promise<void> {
  const kept = repo.statePath("undo", files);
  const step = dirname(kept);
  using _lock = await lockContents(dirname(step));
  const root = ignored ? removedFiles(step) : kept;
  // An undo, or `--forget`, came first.
  if (!exists(root)) return;
  if (ignored) giveUpIgnored(step, ignored);
  if (commit) await thin(repo, kept, root, commit).catch(expectedFailure);
  if (ignored) fetchRemovedFiles(step);
  const receipt = readReceipt(step);
  if (receipt) writeReceipt(step, { ...receipt, bytes: bytesIn(step) });
}

/** Each is judged by its own budget, so that one removal with a small limit does not empty the journal. */
async function keepWithinTotal(repo: Repo): Promise<void> {
  let used = 0;
  for (const { folder } of recordIds(repo).flatMap((id) => placesIn(recordFolder(repo, id))).reverse()) {
    const receipt = readReceipt(folder);
    if (!receipt?.ignoredBytes || !exists(removedFiles(folder))) continue;
    if ((used += receipt.ignoredBytes) <= receipt.budget * BUDGETS_IN_ALL) continue;
    using _lock = await lockContents(dirname(folder));
    if (exists(removedFiles(folder))) {
      giveUpIgnored(folder, { all: [], atRisk: receipt.ignored, safeBytes: 0, budget: 0 });
    }
  }
}

async function emptyBin(repo: Repo, bin: string): Promise<void> {
  // Version 1 left a removed worktree here until its record had taken its share.
  const { entry } = parseJson(readText(join(bin, "keep.json")) ?? "{}") as { entry?: string } | undefined ?? {};
  if (entry && exists(entry)) return;
  const order = parseJson(readText(join(bin, ORDER_FILE)) ?? "") as ThinningOrder | undefined;
  // A record that cannot be thinned stays whole.
  if (order) await carryOut(repo, order).catch(expectedFailure);
  if (order?.ignored?.all.length) await keepWithinTotal(repo).catch(expectedFailure);
  discardHiddenFolder(bin);
  discardTree(bin);
}

/** Empties some bins, and whatever earlier clean-ups left. */
export async function emptyTrash(repo: Repo, bins: readonly string[]): Promise<void> {
  const all = namesIn(repo.statePath("trash")).map((name) => repo.statePath("trash", name));
  const abandoned = all.filter((bin) =>
    !WORKTRUNKS.test(bin) && Date.now() - (lstat(bin)?.mtime?.getTime() ?? Infinity) > ABANDONED_AFTER_MS
  );
  for (const bin of bins) await emptyBin(repo, bin);
  // One that cannot be emptied stays for the next time, and is no fault of this command.
  for (const bin of abandoned) await emptyBin(repo, bin).catch(expectedFailure);
  for (const folder of all.filter((path) => WORKTRUNKS.test(path))) ignoringSystemErrors(() => discardTree(folder));
}

export async function runTrashJob({ repository, bins }: TrashJob): Promise<void> {
  const host = { report: (): void => {}, showPath: (path: string): string => path };
  await emptyTrash(await Repo.open(repository, ownEnvironment(), host), bins);
}
