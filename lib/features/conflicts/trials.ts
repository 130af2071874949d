import { Comparer, type Memo } from "../../git/compare.ts";
import { type Footprint, readFootprint } from "../../git/footprints.ts";
import type { Repo } from "../../git/repository.ts";
import { ScratchStore, type TrialMerge } from "../../git/scratch.ts";
import { FactCache } from "../../status/cache.ts";
import { checksum, ignoringSystemErrors } from "../../system/checked_file.ts";
import { readText } from "../../system/files.ts";
import { join } from "../../system/path.ts";

/** Part of the cache key. Raise it when an answer could change, so that those of other releases are not reused. */
const RULES = 2;

/** The same content may be stored or merged in another way under other settings. */
function settingsStamp({ config, path }: Repo): number {
  const keys = config.keys().filter((key) => /^(core|diff|filter|merge)\./.test(key));
  const attributes = ignoringSystemErrors(() => readText(join(path, ".gitattributes")));
  return checksum(JSON.stringify([keys.map((key) => [key, config.get(key)]), attributes]));
}

/** Merges that leave nothing in the repository, and the cache of what they showed. */
export class Trials implements Memo, Disposable {
  readonly scratch: ScratchStore;
  readonly comparer: Comparer;
  private readonly stamp: string;

  private constructor(readonly repo: Repo, private readonly cache: FactCache) {
    this.scratch = new ScratchStore(repo);
    this.comparer = new Comparer(repo);
    this.stamp = `rules ${RULES} ${settingsStamp(repo)}`;
  }

  static async open(repo: Repo): Promise<Trials> {
    return new Trials(repo, await FactCache.open(repo, "conflicts"));
  }

  remember<T>(key: string, compute: () => Promise<T>): Promise<T> {
    return this.cache.remember(`${this.stamp} ${key}`, compute);
  }

  save(): void {
    this.cache.save();
  }

  footprint(from: string, to: string): Promise<Footprint> {
    return readFootprint(this.repo.git.withEnv(this.scratch.env()), from, to);
  }

  /** Puts what the commit `work` has changed since its ancestor `since` onto a tree, as `wt merge` does. */
  async replay(work: string, since: string, onto: string): Promise<TrialMerge> {
    // Before git 2.40 the base cannot be named, so the tree is given a commit on top of it.
    const other = await this.scratch.commit(onto, since);
    // The work comes first, so that its version of a binary file is the one kept in a conflict.
    const merge = await this.scratch.trialMerge(work, other);
    // Git moves a file that is in a folder's way to `<path>~<commit>`.
    const suffix = new RegExp(`~(${work}|${other})(_\\d+)?$`);
    return { ...merge, conflicts: merge.conflicts.map((path) => path.replace(suffix, "")) };
  }

  treeOf(commit: string): Promise<string> {
    return this.repo.git.text(["rev-parse", `${commit}^{tree}`], { env: this.scratch.env(), pure: true });
  }

  [Symbol.dispose](): void {
    this.scratch[Symbol.dispose]();
    this.comparer[Symbol.dispose]();
  }
}
