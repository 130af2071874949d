import { readLink } from "../system/disk.ts";
import { exists, lstat } from "../system/files.ts";
import { join } from "../system/path.ts";
import type { Git } from "./git.ts";
import { cQuote } from "./scratch.ts";
import { type Change, thoroughStatus } from "./status.ts";

export const NOTHING_UNCOMMITTED = "";
const EXECUTABLE = 0o100;

async function digest(text: string): Promise<string> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text))).toHex();
}

/** Git lists a nested repository or worktree with a final slash. It is no part of this worktree's work. */
function isOwn({ path }: Change): boolean {
  return !path.endsWith("/");
}

/**
 * A hash of a worktree's uncommitted work, for much less than a snapshot costs: one status, and one more call if a file
 * changed. `undefined` when only a snapshot can tell, as for a submodule.
 */
export async function fingerprintWork(git: Git): Promise<string | undefined> {
  const changes = (await thoroughStatus(git)).changes.filter(isOwn);
  if (changes.length === 0) return NOTHING_UNCOMMITTED;
  const files: string[] = [];
  const shapes: unknown[] = [];
  for (const { path } of changes) {
    const full = join(git.directory, path);
    const info = lstat(full);
    if (info?.isDirectory && exists(join(full, ".git"))) return undefined;
    if (info?.isFile) files.push(`${cQuote(path)}\n`);
    shapes.push(info?.isSymlink ? readLink(full) : info?.isFile && (info.mode ?? 0) & EXECUTABLE);
  }
  const hashed = files.length === 0
    ? undefined
    : await git.attempt(["hash-object", "--no-filters", "--stdin-paths"], { input: files.join("") });
  // A running build may have deleted a file since it was listed.
  return hashed?.code ? undefined : digest(JSON.stringify([changes, shapes, hashed?.stdout]));
}
