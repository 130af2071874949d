// Git reads every file that is as new as the index again and again, until a status may rewrite that index. Locking the
// real one could fail an agent's git, so a status gets a link of its own to rewrite. It says what the real one says.
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { exists, namesIn, removeTree } from "../system/files.ts";
import { join } from "../system/path.ts";
import type { Repo } from "./repository.ts";
import type { Worktree } from "./worktrees.ts";

const CHECKSUM_BYTES = 20;

function folderIn(gitDir: string): string {
  return join(gitDir, "wt", "looking");
}

/** Tells one version of an index from every other. */
function versionOf(index: string): string {
  using file = Deno.openSync(index);
  const { ino, size, mtime } = file.statSync();
  const checksum = new Uint8Array(CHECKSUM_BYTES);
  file.seekSync(-CHECKSUM_BYTES, Deno.SeekMode.End);
  file.readSync(checksum);
  return `${ino}-${size}-${mtime?.getTime()}-${checksum.toHex()}`;
}

function linkTo(gitDir: string): string | undefined {
  const [index, folder] = [join(gitDir, "index"), folderIn(gitDir)];
  const version = versionOf(index);
  const link = join(folder, version);
  if (exists(link)) return link;
  // One by one, so that the git directory of a worktree that is being removed is not made again.
  for (const path of [join(gitDir, "wt"), folder]) if (!exists(path)) Deno.mkdirSync(path);
  for (const name of namesIn(folder)) if (!name.startsWith(version)) removeTree(join(folder, name));
  const temporary = `${link}.${Deno.pid}`;
  Deno.linkSync(index, temporary);
  if (versionOf(temporary) !== version) return void removeTree(temporary);
  Deno.renameSync(temporary, link);
  return link;
}

/** Gives `look` an index that it may rewrite, or `undefined` where there can be none. */
export async function withLookingIndex<T>(
  repo: Repo,
  worktree: Worktree,
  look: (index?: string) => Promise<T>,
): Promise<T> {
  const gitDir = repo.gitDirFor(worktree);
  // The status of a submodule would rewrite that one's real index, and a split index would change its shared half.
  const isPlain = gitDir && !exists(join(gitDir, "modules")) && !repo.config.isTrue("core.splitindex");
  const index = isPlain ? ignoringSystemErrors(() => linkTo(gitDir)) : undefined;
  if (index === undefined) return await look();
  const seen = await look(index);
  // Another wt has cleared it away, and git takes a missing index for an empty one.
  return exists(index) ? seen : await look();
}

export function forgetLookingIndexes(repo: Repo): void {
  for (const gitDir of repo.worktrees.flatMap((worktree) => repo.gitDirFor(worktree) ?? [])) {
    removeTree(folderIn(gitDir));
  }
}
