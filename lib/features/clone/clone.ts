import { CLONE_LAYOUT_KEY } from "../../git/config.ts";
import { Git, withoutRepositoryVariables } from "../../git/git.ts";
import { withoutObjectStores } from "../../git/object_stores.ts";
import { primaryRemote } from "../../git/remotes.ts";
import { Repo } from "../../git/repository.ts";
import { UsageError, WtError } from "../../system/errors.ts";
import { exists, makeFolder, removeTree, uniqueSuffix } from "../../system/files.ts";
import type { Host } from "../../system/host.ts";
import { join } from "../../system/path.ts";
import type { Env } from "../../system/process.ts";
import { maskCredentials } from "../../system/text.ts";
import { checkOut, checkOutUnborn, firstWorktreePath, settleDefaultBranch } from "./first_worktree.ts";
import { folderRemover, vacantFolder } from "./folder.ts";

export interface CloneOptions {
  url: string;
  folder?: string;
  /** Git may draw its progress on stderr. */
  showsProgress?: boolean;
}

export interface CloneResult {
  /** The default branch. */
  branch: string;
  /** Its worktree. */
  path: string;
  folder: string;
  git_dir: string;
  remote: string | null;
  /** The remote has no branches, so the branch has no commit yet. */
  empty: boolean;
}

/** Unlike a bare clone, an ordinary one gets the fetch refspec, the remote's HEAD, reflogs and one branch that tracks. */
async function fetchInto(git: Git, path: string, { url, showsProgress }: CloneOptions): Promise<void> {
  const args = ["clone", "--no-checkout", showsProgress ? "--progress" : "--quiet", "--", url, path];
  const { code, stderr } = await git.attempt(args, {
    once: true,
    ...showsProgress ? { inherit: "stderr" } : { mayLinger: true },
  });
  if (code === 0) return;
  const reason = stderr.trim().replace(/^fatal: /, "");
  throw new WtError(
    maskCredentials(`Cannot clone ${url}${reason && `: ${reason}`}`),
    "Check the URL and your access to it. Nothing was left behind.",
  );
}

/** Makes `<folder>/.git` and the default branch's worktree beside it: all of that, or nothing. */
export async function clone(
  options: CloneOptions,
  inputs: { cwd: string; env: Env },
  host: Host,
): Promise<CloneResult> {
  if (options.url.trim() === "") throw new UsageError("The URL is empty", "Give one: `wt clone <url>`.");
  const folder = vacantFolder(options.url, options.folder, inputs.cwd, host);
  const env = withoutObjectStores(withoutRepositoryVariables(inputs.env));
  const git = new Git(inputs.cwd, env, host);
  const [staging, gitDir] = [join(folder, `.cloning-${uniqueSuffix()}`), join(folder, ".git")];
  // Only what this command made is deleted, even if another one has chosen the same folder meanwhile.
  const [made, removeFolder] = [[staging], folderRemover(folder)];
  try {
    makeFolder(folder);
    if (!options.showsProgress) host.report({ kind: "progress", message: maskCredentials(`Cloning ${options.url}`) });
    await fetchInto(git, staging, options);
    for (const key of ["core.bare", CLONE_LAYOUT_KEY]) await git.at(staging).run(["config", "--local", key, "true"]);
    if (exists(gitDir)) throw new WtError(`${host.showPath(folder)} was taken meanwhile`, "Name another folder.");
    Deno.renameSync(join(staging, ".git"), gitDir);
    made.push(gitDir);
    removeTree(staging);
    const repo = await Repo.open(folder, { ...env, GIT_DIR: gitDir }, host);
    const { branch, isUnborn } = await settleDefaultBranch(repo);
    const path = firstWorktreePath(repo, branch);
    Deno.mkdirSync(path);
    made.push(path);
    await (isUnborn ? checkOutUnborn : checkOut)(repo, path, branch);
    host.report({
      kind: "success",
      message: `Cloned ${isUnborn ? "an empty repository " : ""}into ${host.showPath(folder)}, with ${branch} at ${
        host.showPath(path)
      }`,
    });
    return { branch, path, folder, git_dir: gitDir, remote: primaryRemote(repo.config) ?? null, empty: isUnborn };
  } catch (error) {
    made.forEach(removeTree);
    removeFolder();
    throw error;
  }
}
