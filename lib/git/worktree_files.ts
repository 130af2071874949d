// What `git worktree list` would say, from the small files that it reads. Every command asks, and most ask again.
// Whatever is not plain gives `undefined`, and git is asked instead.
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { exists, lstat, namesIn, readText, realPath } from "../system/files.ts";
import { basename, dirname, isAbsolute, join } from "../system/path.ts";
import { compareText } from "../system/text.ts";
import type { GitConfig } from "./config.ts";
import { HEADS } from "./refs.ts";
import type { Worktree } from "./worktrees.ts";

const HASH = /^([0-9a-f]{40}|[0-9a-f]{64})\n$/;
const LARGEST_PACKED_REFS = 2_000_000;

/** Without its version, git has not accepted the repository, as for another user's. */
export function hasPlainLayout(config: GitConfig, commonDir: string): boolean {
  return basename(commonDir) === ".git" && config.get("core.repositoryformatversion") !== undefined &&
    config.get("core.bare") === "false" && !config.get("extensions.refstorage") &&
    !config.get("extensions.worktreeconfig");
}

function withHead(gitDir: string, path: string, main: boolean): Worktree | undefined {
  const text = readText(join(gitDir, "HEAD")) ?? "";
  const [head, branch] = [HASH.exec(text)?.[1], /^ref: refs\/heads\/([^\s\ufffd]+)\n$/.exec(text)?.[1]];
  const isKnown = branch !== undefined || /[^0]/.test(head ?? "");
  return isKnown
    ? { path, head, branch, detached: branch === undefined, main, locked: undefined, prunable: undefined }
    : undefined;
}

function linked(gitDir: string): Worktree | undefined {
  const dotGit = /^([^\ufffd]+\/\.git)\n$/.exec(readText(join(gitDir, "gitdir")) ?? "")?.[1];
  if (!dotGit || !isAbsolute(dotGit) || !exists(dotGit)) return undefined;
  const worktree = withHead(gitDir, dirname(dotGit), false);
  return worktree && { ...worktree, locked: readText(join(gitDir, "locked"))?.trim() };
}

/** The loose refs are read first, since git packs a ref before it deletes the file. */
function tipsOf(commonDir: string, branches: readonly (string | undefined)[]): (string | undefined)[] {
  const loose = branches.map((branch) => branch && readText(join(commonDir, HEADS + branch)));
  const file = join(commonDir, "packed-refs");
  const needsPacked = branches.some((branch, position) => branch && loose[position] === undefined);
  const packed = needsPacked && (lstat(file)?.size ?? 0) < LARGEST_PACKED_REFS && readText(file) || "";
  return branches.map((branch, position) => {
    const end = loose[position] === undefined ? packed.indexOf(` ${HEADS}${branch}\n`) : -1;
    return HASH.exec(end < 0 ? loose[position] ?? "" : `${packed.slice(packed.lastIndexOf("\n", end) + 1, end)}\n`)
      ?.[1];
  });
}

export function worktreesFromFiles(commonDir: string): Worktree[] | undefined {
  return ignoringSystemErrors(() => {
    const others = namesIn(join(commonDir, "worktrees")).map((id) => linked(join(commonDir, "worktrees", id)))
      .sort((a, b) => compareText(a?.path ?? "", b?.path ?? ""));
    const all = [withHead(commonDir, dirname(commonDir), true), ...others];
    const tips = tipsOf(commonDir, all.map((worktree) => worktree?.branch));
    const whole = all.flatMap((worktree, position) => {
      const head = worktree?.head ?? tips[position];
      return worktree && head ? [{ ...worktree, head, path: realPath(worktree.path) }] : [];
    });
    return whole.length === all.length ? whole : undefined;
  });
}
