import { lazy } from "../system/async.ts";
import { makeFolder, removeTree, temporaryRoot } from "../system/files.ts";
import { join } from "../system/path.ts";
import type { Env } from "../system/process.ts";
import { GitError } from "./git.ts";
import type { Repo } from "./repository.ts";

export interface TrialMerge {
  tree: string;
  conflicts: string[];
  clean: boolean;
}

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

  /** A commit whose hash depends on its tree and parent alone. */
  commit(tree: string, parent: string): Promise<string> {
    // Git looks for a merge base newest first, so an old date would make it walk the whole history.
    const identity = "wt <wt@localhost> 4102444800 +0000";
    const input = `tree ${tree}\nparent ${parent}\nauthor ${identity}\ncommitter ${identity}\n\nUncommitted work\n`;
    return this.repo.git.text(["hash-object", "-t", "commit", "-w", "--stdin"], { env: this.env(), input });
  }

  async trialMerge(ours: string, theirs: string): Promise<TrialMerge> {
    // A custom driver such as `ours` could drop a side's changes and make unmerged work look merged.
    const drivers = this.repo.config.keys().filter((key) => /^merge\..+\.driver$/.test(key));
    const config = Object.fromEntries(drivers.map((key) => [key, "git merge-file -q %A %O %B"]));
    const args = ["merge-tree", "--write-tree", "--name-only", "--no-messages", "-z", ours, theirs];
    const result = await this.repo.git.attempt(args, { env: this.env(), config });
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
