import { exists, isDirectory, lstat, namesIn, stampOf, withTemporaryFolder } from "../system/files.ts";
import { join, relative } from "../system/path.ts";
import { emptyTree, parseRawDiff } from "./diff.ts";
import type { Git } from "./git.ts";
import { nulTerminated, withIndexCopy } from "./index_file.ts";
import { isStale } from "./registration.ts";
import type { Repo } from "./repository.ts";
import { type Change, GITLINK_MODE, type Status, thoroughStatus } from "./status.ts";
import type { Worktree } from "./worktrees.ts";

export type HidingFlag = "skip-worktree" | "assume-unchanged";

/** Everything in a worktree that exists nowhere else. */
export interface Inspection extends Status {
  /** Files that git was told not to look at. Their edits are among `changes` all the same. */
  hidden: Record<HidingFlag, string[]>;
  submodules: string[];
  /** That of its git directory, when the look began. */
  stamp: string;
  /** The folder is gone, so only what is staged is known. */
  absent?: true;
  /** Git cannot read the index, so the files were compared with `HEAD`. */
  damagedIndex?: true;
}

/** Changes when git stages, commits, checks out, locks or pauses in a worktree. */
export function gitDirStamp(gitDir: string): string {
  const files = ["index", "HEAD", "logs/HEAD", "reftable/tables.list"].map((name) =>
    stampOf(lstat(join(gitDir, name)))
  );
  return [...namesIn(gitDir), ...files].join();
}

/** A folder that has been moved or unmounted leaves its index behind. */
async function stagedWithoutFolder({ git }: Repo, gitDir: string, head: string | undefined): Promise<Change[]> {
  if (!exists(join(gitDir, "index"))) return [];
  const args = ["diff-index", "--cached", "--ita-invisible-in-index", "--raw", "--no-renames", "-z"];
  const fields = await git.fields([...args, head ?? await emptyTree(git), "--"], { env: { GIT_DIR: gitDir } });
  return parseRawDiff(fields).map(({ path, status, to }) => (
    { path, kind: "tracked", staged: status, unstaged: ".", index: to ? [{ ...to, stage: 0 }] : [] }
  ));
}

/** The thorough status, including the edits that `git status` cannot see. It may leave out what is not `near` or in conflict. */
export async function inspectWorktree(repo: Repo, worktree: Worktree, near?: readonly string[]): Promise<Inspection> {
  const git = repo.git.at(worktree.path);
  const gitDir = repo.gitDirFor(worktree) ?? "";
  const stamp = gitDirStamp(gitDir);
  const hidden: Inspection["hidden"] = { "skip-worktree": [], "assume-unchanged": [] };
  if (!exists(worktree.path) || isStale(worktree)) {
    const changes = await stagedWithoutFolder(repo, gitDir, worktree.head);
    return { changes, ignored: [], hidden, submodules: [], stamp, absent: true };
  }
  const [status, entries] = await Promise.all([
    thoroughStatus(git, near),
    // Left to itself, git clears the flag of a file found outside a sparse checkout, but only in memory.
    git.fields(["ls-files", "-v", "--stage", "-z"], { config: { "sparse.expectFilesOutsideOfPatterns": "true" } }),
  ]);
  if (near && entries.some((entry) => entry.startsWith("M"))) return inspectWorktree(repo, worktree);
  const submodules: string[] = [];
  for (const entry of entries) {
    if (entry.startsWith("H 10")) continue;
    const [tag, path] = [entry.charAt(0), entry.slice(entry.indexOf("\t") + 1)];
    if (entry.startsWith(GITLINK_MODE, 2)) submodules.push(path);
    if ("Ss".includes(tag) && exists(join(worktree.path, path))) hidden["skip-worktree"].push(path);
    if ("hs".includes(tag) && exists(join(worktree.path, path))) hidden["assume-unchanged"].push(path);
  }
  const flagged = Object.entries(hidden).filter(([, paths]) => paths.length > 0);
  if (flagged.length === 0) return { ...status, hidden, submodules, stamp };
  return withIndexCopy(repo, worktree, async (copy) => {
    for (const [flag, paths] of flagged) {
      await copy.run(["update-index", `--no-${flag}`, "-z", "--stdin"], { input: nulTerminated(paths) });
    }
    return { ...await thoroughStatus(copy, near), hidden, submodules, stamp };
  });
}

/** Writes an index that has nothing staged. */
export async function writeIndexOf(git: Git, head: string | undefined, file: string): Promise<void> {
  const config = { "core.splitIndex": "false", "core.fsmonitor": "false" };
  await git.run(["read-tree", head ?? "--empty"], { env: { GIT_INDEX_FILE: file }, config });
}

/** What can be known of a worktree whose index git cannot read; `undefined` if git can. */
export async function inspectDamaged(repo: Repo, worktree: Worktree): Promise<Inspection | undefined> {
  const gitDir = repo.gitDirFor(worktree) ?? "";
  if ((await repo.git.attempt(["ls-files", "--unmerged"], { env: { GIT_DIR: gitDir } })).code === 0) return undefined;
  const hidden = { "skip-worktree": [], "assume-unchanged": [] };
  const known = { hidden, submodules: [], stamp: gitDirStamp(gitDir), damagedIndex: true as const };
  if (isStale(worktree)) return { ...known, changes: [], ignored: [], absent: true };
  return withTemporaryFolder(async (folder) => {
    const [git, index] = [repo.git.at(worktree.path), join(folder, "index")];
    await writeIndexOf(git, worktree.head, index);
    const standIn = git.withEnv({ GIT_INDEX_FILE: index });
    const entries = await standIn.fields(["ls-files", "--stage", "-z"]);
    const submodules = entries.filter((entry) => entry.startsWith(GITLINK_MODE))
      .map((entry) => entry.slice(entry.indexOf("\t") + 1));
    return { ...known, ...await thoroughStatus(standIn), submodules };
  });
}

/** The repositories in a `modules` folder, those of nested submodules too. */
export function submoduleStores(folder: string): string[] {
  return namesIn(folder).map((name) => join(folder, name)).filter(isDirectory).flatMap((path) =>
    exists(join(path, "HEAD")) ? [path, ...submoduleStores(join(path, "modules"))] : submoduleStores(path)
  );
}

async function describeUniqueWork(store: Git): Promise<string | undefined> {
  if (await store.ask(["rev-parse", "--verify", "--quiet", "refs/stash"])) return "a stash";
  const unpushed = await store.text(["rev-list", "--max-count=1", "HEAD", "--branches", "--not", "--remotes"]);
  return unpushed === "" ? undefined : "unpushed commits";
}

/** The stashes and commits that only this worktree's submodule repositories hold, described for the user. */
export async function workOnlyInSubmodules(repo: Repo, worktree: Worktree, submodules: string[]): Promise<string[]> {
  const modules = join(repo.gitDirFor(worktree) ?? worktree.path, "modules");
  const stores = [
    ...submoduleStores(modules).map((gitDir) => ({ gitDir, name: relative(modules, gitDir) })),
    ...submodules.map((name) => ({ gitDir: join(worktree.path, name, ".git"), name }))
      .filter(({ gitDir }) => isDirectory(gitDir)),
  ];
  const found: string[] = [];
  for (const { gitDir, name } of stores) {
    const env = { GIT_DIR: gitDir, GIT_WORK_TREE: gitDir, GIT_OBJECT_DIRECTORY: join(gitDir, "objects") };
    const work = await describeUniqueWork(repo.git.at(gitDir).withEnv(env));
    if (work) found.push(`${name} has ${work}`);
  }
  return found;
}
