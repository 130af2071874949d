// Work that is left for the background. Each bin in the trash holds files to delete, or an order to thin a record.
import type { Repo } from "../git/repository.ts";
import { startInBackground } from "../system/background.ts";
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { makeFolder, uniqueSuffix, writeAtomically } from "../system/files.ts";
import { join, relative } from "../system/path.ts";
import type { Journal } from "./journal.ts";

export interface ThinningOrder {
  /** The kept folder. In a bin, the path is relative to the journal. */
  files: string;
  /** The commit whose files need not be kept. */
  commit?: string;
  /** For a removed worktree. Sizes are in bytes. */
  ignored?: { all: string[]; atRisk: string[]; safeBytes: number; budget: number };
}

export interface TrashJob {
  repository: string;
  bins: string[];
}

export const ORDER_FILE = "thin.json";

export function newBin(repo: Repo): string {
  const bin = repo.statePath("trash", uniqueSuffix());
  makeFolder(bin, 0o700);
  return bin;
}

/** If the order cannot be written, the record just stays larger. */
export function orderThinning({ session: { repo }, bins, lasting }: Journal, order: ThinningOrder): void {
  if (!lasting) return;
  ignoringSystemErrors(() => {
    const bin = newBin(repo);
    bins.push(bin);
    const files = relative(repo.statePath("undo"), order.files);
    writeAtomically(join(bin, ORDER_FILE), JSON.stringify({ ...order, files }));
  });
}

export function emptyTrashInBackground(repo: Repo, bins: string[]): void {
  const job: TrashJob = { repository: repo.path, bins };
  // On a full disk the bins wait for a later removal.
  ignoringSystemErrors(() => startInBackground("trash", job, repo.commonDir, repo.env));
}
