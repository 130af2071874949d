// Which repositories and worktrees have to be read again, so that idle ones cost no git call.
import type { Repo } from "../git/repository.ts";
import { thoroughStatus } from "../git/status.ts";
import type { Worktree } from "../git/worktrees.ts";
import { allFinished, limiter } from "../system/async.ts";
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { expectedFailure } from "../system/errors.ts";
import { isDirectory } from "../system/files.ts";
import { watchFolders } from "../system/folder_watch.ts";
import { join } from "../system/path.ts";
import { concurrentTasks } from "./concurrency.ts";

interface Owner {
  commonDir: string;
  /** The worktree whose status a change there may alter. */
  worktree?: string;
  isGits: boolean;
}

/** The worktrees that changed, by the git directory of each repository in which anything did. */
export type Changed = Map<string, Set<string>>;

export class ChangeWatch implements Disposable {
  private readonly watch = watchFolders();
  private readonly owners = new Map<string, Owner>();
  /** For each worktree whose folders are known, the paths in it that do not count, such as a growing log. */
  private readonly surveyed = new Map<string, Set<string>>();
  /** Whether every change will be noticed. */
  isComplete: boolean = true;

  /** Call this before the refs and the list of worktrees are read. */
  followGit({ commonDir }: Repo): void {
    const owner = { commonDir, isGits: true };
    this.addTree(commonDir, owner, () => false);
    for (const name of ["refs", "reftable", "worktrees"]) {
      this.addTree(join(commonDir, name), owner, (folder) => !/\/worktrees\/[^/]+\/wt$/.test(folder));
    }
  }

  /** Call this before their status is read. */
  async followWorktrees(repo: Repo): Promise<void> {
    for (const worktree of repo.worktrees) {
      const gitDir = repo.gitDirFor(worktree);
      if (gitDir) this.owners.set(gitDir, { commonDir: repo.commonDir, worktree: worktree.path, isGits: true });
    }
    const inTurn = limiter(concurrentTasks(repo.env));
    const unknown = repo.worktrees.filter(({ path }) => !this.surveyed.has(path) && isDirectory(path));
    await allFinished(unknown.map((worktree) => inTurn(() => this.survey(repo, worktree).catch(expectedFailure))));
  }

  /** What changed since the last call. `undefined` means that anything may have. */
  take(): Changed | undefined {
    const events = this.watch.take();
    if (!events) return void this.surveyed.clear();
    const changed: Changed = new Map();
    for (const { folder, name, isFolder } of events) {
      const owner = this.owners.get(folder);
      if (!owner || (owner.isGits && (name.endsWith(".lock") || (name === "wt" && owner.worktree)))) continue;
      if (!owner.isGits && this.surveyed.get(owner.worktree ?? "")?.has(join(folder, name))) continue;
      const worktrees = changed.get(owner.commonDir) ?? new Set();
      changed.set(owner.commonDir, worktrees);
      if (owner.worktree === undefined) continue;
      worktrees.add(owner.worktree);
      // The index may have taken in a file that was ignored.
      if (owner.isGits ? name === "index" : isFolder || name === ".gitignore") this.surveyed.delete(owner.worktree);
    }
    return changed;
  }

  [Symbol.dispose](): void {
    this.watch[Symbol.dispose]();
  }

  private async survey(repo: Repo, { path }: Worktree): Promise<void> {
    const { ignored } = await thoroughStatus(repo.git.at(path));
    const skipped = new Set(ignored.map((name) => join(path, name.replace(/\/$/, ""))));
    const owner = { commonDir: repo.commonDir, worktree: path, isGits: false };
    this.addTree(
      path,
      owner,
      (folder) => !skipped.has(folder) && !repo.worktreeAt(folder) && !folder.endsWith("/.git"),
    );
    this.surveyed.set(path, skipped);
  }

  /** A folder is watched before it is read, so one that appears in it meanwhile is not missed. */
  private addTree(folder: string, owner: Owner, enters: (folder: string) => boolean): void {
    // A status links to the index, which changes its attributes.
    const isWatched = this.watch.add(folder, owner.isGits ? "content" : undefined);
    const entries = ignoringSystemErrors(() => [...Deno.readDirSync(folder)]);
    if (!entries) return;
    if (!isWatched) return void (this.isComplete = false);
    if (!owner.isGits || !this.owners.has(folder)) this.owners.set(folder, owner);
    for (const { name, isDirectory } of entries) {
      if (isDirectory && enters(join(folder, name))) this.addTree(join(folder, name), owner, enters);
    }
  }
}
