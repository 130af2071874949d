import { lazy } from "../system/async.ts";
import { makeFolder, removeTree, temporaryRoot } from "../system/files.ts";
import { join } from "../system/path.ts";
import type { Env } from "../system/process.ts";
import { GitError, type GitOptions } from "./git.ts";
import type { Repo } from "./repository.ts";

export interface TrialMerge {
  tree: string;
  conflicts: string[];
  clean: boolean;
}

const TRIAL_MERGE = ["merge-tree", "--write-tree", "--name-only", "--no-messages", "-z"];

/** A temporary object store on top of the repository's, so that asking questions leaves nothing behind. */
export class ScratchStore implements Disposable {
  private folder: string | undefined;

  /** The variables that send a git call's new objects here. */
  readonly env: () => Env = lazy(() => {
    this.folder = Deno.makeTempDirSync({ dir: temporaryRoot(), prefix: "wt-objects-" });
    makeFolder(join(this.folder, "info"));
    Deno.writeTextFileSync(join(this.folder, "info/alternates"), `${cQuote(join(this.repo.commonDir, "objects"))}\n`);
    return { GIT_OBJECT_DIRECTORY: this.folder };
  });

  constructor(private readonly repo: Repo) {}

  /** Makes the objects of another store readable too. */
  borrow(store: string): void {
    const alternates = join(this.env().GIT_OBJECT_DIRECTORY ?? "", "info/alternates");
    Deno.writeTextFileSync(alternates, `${cQuote(store)}\n`, { append: true });
  }

  /** A commit whose hash depends on its tree and parent alone. */
  commit(tree: string, parent?: string): Promise<string> {
    // Git looks for a merge base newest first, so an old date would make it walk the whole history.
    const identity = "wt <wt@localhost> 4102444800 +0000";
    const ancestry = parent ? `parent ${parent}\n` : "";
    const input = `tree ${tree}\n${ancestry}author ${identity}\ncommitter ${identity}\n\nUncommitted work\n`;
    return this.repo.git.text(["hash-object", "-t", "commit", "-w", "--stdin"], { env: this.env(), input });
  }

  private get mergeOptions(): GitOptions {
    // A custom driver such as `ours` could drop a side's changes and make unmerged work look merged.
    const drivers = this.repo.config.keys().filter((key) => /^merge\..+\.driver$/.test(key));
    return { env: this.env(), config: Object.fromEntries(drivers.map((key) => [key, "git merge-file -q %A %O %B"])) };
  }

  /** Merges each of `others` with `ours`, in one call. */
  async trialMerges(ours: string, others: readonly string[]): Promise<Map<string, TrialMerge>> {
    if (others.length === 0) return new Map();
    const input = others.map((theirs) => `${ours} ${theirs}\n`).join("");
    const answers = (await this.repo.git.text([...TRIAL_MERGE, "--stdin"], { ...this.mergeOptions, input })).split(
      "\0\0",
    );
    return new Map(others.flatMap((theirs, position) => {
      const [status, tree, ...conflicts] = answers[position]?.split("\0") ?? [];
      return tree ? [[theirs, { tree, conflicts, clean: status === "1" }]] : [];
    }));
  }

  async trialMerge(ours: string, theirs: string, settings: Record<string, string> = {}): Promise<TrialMerge> {
    const args = [...TRIAL_MERGE, ours, theirs];
    const { env, config } = this.mergeOptions;
    const result = await this.repo.git.attempt(args, { env, config: { ...config, ...settings } });
    const [tree, ...conflicts] = result.stdout.split("\0").filter((field) => field !== "");
    if (result.code > 1 || tree === undefined) throw new GitError(args, result);
    return { tree, conflicts, clean: result.code === 0 };
  }

  [Symbol.dispose](): void {
    if (this.folder) removeTree(this.folder);
  }
}

/** Quotes a path for the git inputs that are read line by line. */
export function cQuote(path: string): string {
  return `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\r", "\\r")}"`;
}
