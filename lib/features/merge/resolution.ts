// Takes the user's resolution of a conflict into the paused rebase.
import type { Session } from "../../config/session.ts";
import { readFileVersions } from "../../git/file_versions.ts";
import type { Git } from "../../git/git.ts";
import { readIndex, unmergedPaths } from "../../git/index_entries.ts";
import { nulTerminated } from "../../git/index_file.ts";
import { commitOf } from "../../git/refs.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { WtError } from "../../system/errors.ts";
import { readText } from "../../system/files.ts";
import { reportOutput } from "../../system/host.ts";
import { join } from "../../system/path.ts";
import { someOf } from "../../system/text.ts";
import { MOST_FILES_NAMED } from "../step/rebase/onto.ts";
import { type StoppedMerge, waysOn } from "./stopped.ts";

const MARKER = /^(<{7,}|>{7,}) /m;

/** Where git could not write markers it leaves one side's file, which looks resolved and is not. */
async function undecided(git: Git, root: string, paths: string[]): Promise<string[]> {
  const [index, files] = await Promise.all([readIndex(git, paths), readFileVersions(git, root, paths)]);
  return paths.filter((path) => {
    const [file, entries = []] = [files.get(path), index.get(path)?.entries];
    const bothHaveIt = [2, 3].every((side) => entries.some(({ stage }) => stage === side));
    if (!file?.info.isFile || !bothHaveIt || entries.some(({ sha }) => sha === file.sha)) return true;
    const text = readText(join(root, path)) ?? "";
    return MARKER.test(text) || text.includes("\0");
  });
}

/** A marker that either side had already is content. */
async function withNewMarkers(git: Git): Promise<string[]> {
  const [ours, theirs] = await Promise.all(
    ["HEAD", "REBASE_HEAD"].map(async (side) =>
      (await git.attempt(["diff-index", "--name-only", "-z", "-G^(<{7,}|>{7,}) ", side, "--"])).stdout.split("\0")
    ),
  );
  return ours?.filter((path) => path !== "" && theirs?.includes(path)) ?? [];
}

/** Throws if the conflict is not resolved, or if a later commit meets another. */
export async function finishRebase(session: Session, worktree: Worktree, { choices }: StoppedMerge): Promise<void> {
  const { repo, host } = session;
  const git = repo.git.uninterruptible().at(worktree.path).withEnv({ GIT_EDITOR: "true" });
  const stop = (what: string, files: string[]): WtError =>
    new WtError(
      `${what} ${someOf(files, MOST_FILES_NAMED)}`,
      waysOn(host, worktree, worktree.path === session.current?.path),
    );
  const unmerged = await unmergedPaths(git);
  const open = new Set([
    ...unmerged.length > 0 ? await undecided(git, worktree.path, unmerged) : [],
    ...await withNewMarkers(git),
  ]);
  if (open.size > 0) throw stop("The conflict is not yet resolved in", [...open]);

  // Git would refuse to go on beside an unstaged change, which belongs to the resolution.
  if (choices.stage !== "none") await git.run(["add", "--update"]);
  else if (unmerged.length > 0) await git.run(["update-index", "-z", "--stdin"], { input: nulTerminated(unmerged) });
  const isStaged = (await git.attempt(["diff-index", "--cached", "--quiet", "HEAD", "--"])).code === 1;
  if (isStaged && await commitOf(git, "REBASE_HEAD")) {
    // Git's own commit would drop the message's lines that begin with #.
    await git.run(["commit", "--quiet", "--no-verify", "--cleanup=verbatim", "--reuse-message=REBASE_HEAD"], {
      once: true,
    });
  }
  const config = { "rebase.updateRefs": "false", "maintenance.auto": "false" };
  const { code, stdout, stderr } = await git.attempt(["rebase", "--continue"], { config, once: true, mayLinger: true });
  await repo.refresh();
  const next = await unmergedPaths(git);
  if (code === 0 && next.length === 0) return;
  if (code !== 0 && next.length > 0) {
    throw stop(`Rebasing ${choices.branch} onto ${choices.target} stopped at another conflict, in`, next);
  }
  reportOutput(host, `${stdout}${stderr}`);
  throw new WtError(
    `Git could not finish the rebase of ${choices.branch}`,
    "Mend the cause above, then run this again.",
  );
}
