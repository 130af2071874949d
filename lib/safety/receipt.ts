// What the clean-up made of a removed worktree.
import { ifPermitted, lstat, namesIn, readText, writeAtomically } from "../system/files.ts";
import { join } from "../system/path.ts";
import { parseJson } from "../system/text.ts";

export interface Receipt {
  /** The worktree's ignored files and folders. */
  ignored: string[];
  /** How much of them is kept, and the limit that they were chosen under. */
  ignoredBytes: number;
  budget: number;
  /** What was not kept. */
  lost: string[];
  /** The size of the whole step, once it has been thinned. */
  bytes?: number;
}

export function readReceipt(step: string): Receipt | undefined {
  return parseJson(readText(join(step, "receipt.json")) ?? "") as Receipt | undefined;
}

export function writeReceipt(step: string, receipt: Receipt): void {
  writeAtomically(join(step, "receipt.json"), JSON.stringify(receipt));
}

/** The size of the files at or below a path, as far as they can be seen. */
export function bytesIn(path: string): number {
  return ifPermitted(() => {
    const info = lstat(path);
    return info?.isDirectory ? namesIn(path).reduce((sum, name) => sum + bytesIn(`${path}/${name}`), 0) : info?.size;
  }) ?? 0;
}
