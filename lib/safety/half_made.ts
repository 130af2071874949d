// A `git worktree add` that is killed leaves a locked worktree with some of its files, which looks like their deletion.
import type { Git } from "../git/git.ts";
import { HEADS } from "../git/refs.ts";
import type { Repo } from "../git/repository.ts";
import { areEqual } from "../system/bytes.ts";
import { exists, lstat, removeTree } from "../system/files.ts";
import { TransientLock } from "../system/lock.ts";
import { contains, join } from "../system/path.ts";
import { listProcesses, workingDirectories } from "../system/process_table.ts";
import { isRecord, parseJson } from "../system/text.ts";

async function isGitWorkingIn(path: string): Promise<boolean> {
  const gits = (await listProcesses()).filter(({ name }) => name === "git").map(({ pid }) => pid);
  return [...(await workingDirectories(gits)).values()].some((folder) => folder && contains(path, folder));
}

/** Whether a file holds only the beginning of what git was writing. */
async function isCutShort(git: Git, path: string): Promise<boolean> {
  const file = join(git.directory, path);
  if (!path.isWellFormed() || !lstat(file)?.isFile) return false;
  const [found, { bytes }] = [Deno.readFileSync(file), await git.run(["cat-file", "--filters", `HEAD:${path}`])];
  return areEqual(found, bytes.subarray(0, found.length));
}

/** Writes the files that are missing. Whatever else is there stays. */
async function completeCheckout(git: Git, gitDir: string, branch: string): Promise<void> {
  removeTree(join(gitDir, "index.lock"));
  if (!exists(join(gitDir, "index"))) {
    await git.run(["symbolic-ref", "HEAD", HEADS + branch]);
    await git.run(["reset", "--quiet"]);
  }
  for (const path of await git.fields(["diff-files", "--name-only", "-z", "--diff-filter=M"])) {
    if (await isCutShort(git, path)) removeTree(join(git.directory, path));
  }
  const missing = await git.run(["diff-files", "--name-only", "-z", "--diff-filter=D"]);
  await git.run(["checkout-index", "--index", "-z", "--stdin"], { input: missing.bytes });
  removeTree(join(gitDir, "locked"));
}

/** `mark` is what `addWorktree` left. */
export async function finishAddition(repo: Repo, mark: string): Promise<void> {
  const lock = TransientLock.take(mark);
  if (!lock) return;
  const noted = parseJson(lock.read());
  const worktree = isRecord(noted) ? repo.worktreeAt(String(noted.path)) : undefined;
  const isHalfMade = worktree?.locked === "initializing" && exists(join(worktree.path, ".git"));
  if (!isRecord(noted) || !isHalfMade) return lock.release();
  if (await isGitWorkingIn(worktree.path)) return lock.abandon();
  try {
    const git = repo.git.uninterruptible().at(worktree.path);
    await completeCheckout(git, repo.gitDirFor(worktree) ?? "", String(noted.branch));
  } finally {
    lock.release();
  }
  await repo.refresh();
  repo.host.report({
    kind: "warning",
    message: `An earlier command was interrupted: creating the worktree for ${noted.branch}`,
    hint: "Its files are complete now, but no hooks have run there.",
  });
}
