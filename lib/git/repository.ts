import { lazy } from "../system/async.ts";
import { exists, isDirectory, realPath } from "../system/files.ts";
import type { Host } from "../system/host.ts";
import { basename, contains, dirname, join, resolve } from "../system/path.ts";
import type { Env } from "../system/process.ts";
import { CLONE_LAYOUT_KEY, GitConfig } from "./config.ts";
import { gitDirOf, locateRepository, type Location } from "./discover.ts";
import { Git, withoutRepositoryVariables } from "./git.ts";
import { Refs } from "./refs.ts";
import { hasPlainLayout, worktreesFromFiles } from "./worktree_files.ts";
import {
  type Operation,
  pausedBranch,
  pausedOperation,
  readRegistrations,
  readWorktrees,
  type Worktree,
} from "./worktrees.ts";

/** With `--separate-git-dir`, git keeps no record of where the main checkout is, so wt does. */
const MAIN_CHECKOUT_KEY = "worktrunk.main-checkout";

/** One repository, as it was when it was opened or last refreshed. */
export class Repo {
  /** The git directory that all worktrees share. */
  readonly commonDir: string;
  /** The main checkout or, without one, the git directory. */
  readonly path: string;
  /** For calls about the whole repository. It outlives any linked worktree. */
  readonly git: Git;
  worktrees: Worktree[] = [];
  refs: () => Promise<Refs> = lazy(() => Refs.read(this.git));
  private registrations: () => Map<string, string> = lazy(() => readRegistrations(this.commonDir));

  private constructor(
    readonly cwd: string,
    /** The environment for everything that wt starts. */
    readonly env: Env,
    readonly host: Host,
    public config: GitConfig,
    location: Location,
    listed: Worktree[],
  ) {
    this.commonDir = location.commonDir;
    const main = listed.find((worktree) => worktree.main);
    this.path = main ? this.findMainCheckout(main.path, location) : this.commonDir;
    const git = new Git(this.path, env, host);
    this.git = this.path === this.commonDir ? git.withEnv({ GIT_DIR: this.commonDir }) : git;
    this.adopt(listed);
  }

  /** A caller that is sure to need the refs has them read alongside, with `withRefs`. */
  static async open(directory: string, inherited: Env, host: Host, withRefs: boolean = false): Promise<Repo> {
    const cwd = realPath(directory);
    const git = new Git(cwd, inherited, host);
    const location = await locateRepository(git, inherited);
    const refs = withRefs ? Refs.read(git) : undefined;
    // Its failure waits until it is asked for.
    refs?.catch(() => {});
    const reading = GitConfig.read(git);
    const found = basename(location.commonDir) === ".git" ? worktreesFromFiles(location.commonDir) : undefined;
    const [config, first] = await Promise.all([reading, found ?? readWorktrees(git)]);
    const listed = !found || hasPlainLayout(config, location.commonDir) ? first : await readWorktrees(git);
    const repo = new Repo(cwd, withoutRepositoryVariables(inherited, cwd), host, config, location, listed);
    if (refs) repo.refs = (): Promise<Refs> => refs;
    return repo;
  }

  get isBare(): boolean {
    return this.path === this.commonDir;
  }

  get isShallow(): boolean {
    return exists(join(this.commonDir, "shallow"));
  }

  /** The number of digits in an object's name. */
  get hashLength(): number {
    return this.config.get("extensions.objectformat") === "sha256" ? 64 : 40;
  }

  /** As `wt clone` makes it: a bare `.git` with the worktrees beside it. */
  get isCloneLayout(): boolean {
    return this.isBare && this.config.isTrue(CLONE_LAYOUT_KEY);
  }

  get name(): string {
    return basename(this.isCloneLayout ? dirname(this.path) : this.path);
  }

  /** A path among wt's own files in the git directory. */
  statePath(...parts: string[]): string {
    return join(this.commonDir, "wt", ...parts);
  }

  /** Forgets what was read about worktrees and refs. */
  async refresh(): Promise<void> {
    this.refs = lazy(() => Refs.read(this.git));
    const found = hasPlainLayout(this.config, this.commonDir) ? worktreesFromFiles(this.commonDir) : undefined;
    const listed = found ?? await readWorktrees(this.git.uninterruptible());
    this.registrations = lazy(() => readRegistrations(this.commonDir));
    this.adopt(listed);
  }

  async refreshConfig(): Promise<void> {
    this.config = await GitConfig.read(this.git.uninterruptible());
  }

  /** The deepest worktree that holds a path. */
  worktreeAround(path: string): Worktree | undefined {
    return this.worktrees.filter((worktree) => contains(worktree.path, path))
      .sort((a, b) => b.path.length - a.path.length)[0];
  }

  worktreeAt(path: string): Worktree | undefined {
    return this.worktrees.find((worktree) => worktree.path === path);
  }

  /** Of several worktrees on one branch, the one that wt runs in, else one that is still there. */
  worktreeOf(branch: string | undefined): Worktree | undefined {
    const holders = this.worktrees.filter((worktree) => branch !== undefined && worktree.branch === branch);
    return holders.find((worktree) => contains(worktree.path, this.cwd)) ??
      holders.find((worktree) => worktree.prunable === undefined) ?? holders[0];
  }

  /** A worktree's own git directory, according to the repository's records. */
  gitDirFor(worktree: Worktree): string | undefined {
    return worktree.main ? this.commonDir : this.registrations().get(worktree.path);
  }

  pausedIn(worktree: Worktree): Operation | undefined {
    const gitDir = this.gitDirFor(worktree);
    return gitDir === undefined ? undefined : pausedOperation(gitDir);
  }

  /** Lets linked worktrees find a main checkout that git cannot lead them to. */
  async rememberMainCheckout(): Promise<void> {
    const findable = this.isBare || this.config.get("core.worktree") || this.commonDir === join(this.path, ".git");
    if (findable || this.config.get(MAIN_CHECKOUT_KEY) === this.path) return;
    await this.config.set(this.git, MAIN_CHECKOUT_KEY, this.path);
  }

  /** In a submodule or with a separate git directory, git lists that directory in place of the checkout. */
  private findMainCheckout(listed: string, location: Location): string {
    if (location.mainCheckout) return location.mainCheckout;
    const recorded = this.config.get("core.worktree") ?? this.config.get(MAIN_CHECKOUT_KEY);
    const checkout = recorded && realPath(resolve(this.commonDir, recorded));
    if (checkout && isDirectory(checkout) && gitDirOf(checkout) === this.commonDir) return checkout;
    return listed === dirname(this.commonDir) ? listed : this.commonDir;
  }

  private adopt(listed: Worktree[]): void {
    this.worktrees = listed.map((worktree) => {
      const gitDir = worktree.detached ? this.gitDirFor(worktree) : undefined;
      const branch = gitDir ? pausedBranch(gitDir) : worktree.branch;
      return { ...worktree, branch, path: worktree.main ? this.path : worktree.path };
    });
  }
}
