// A record keeps the objects that it needs in packs of its own, where no push, fetch or gc reaches them.
import { findDefaultBranch } from "../git/default_branch.ts";
import type { Git } from "../git/git.ts";
import { objectDirectory } from "../git/object_stores.ts";
import { HEADS, REMOTES } from "../git/refs.ts";
import type { Repo } from "../git/repository.ts";
import { cQuote } from "../git/scratch.ts";
import { temporaryBeside } from "../system/copy.ts";
import { setTimes } from "../system/disk.ts";
import { exists, makeFolder, namesIn, removeTree } from "../system/files.ts";
import { join } from "../system/path.ts";

/** A branch that is further than this from the default branch leaves to the other branches what they have. */
const MOST_OWN_COMMITS = 1000;
const QUICK_PACK = { "core.fsync": "none", "pack.writeReverseIndex": "false", "pack.packSizeLimit": "0" };

export class HeldObjects {
  /** The objects that are in the packs, or in a branch that stays, with all that they lead to. */
  private readonly held = new Set<string>();
  private readonly store: string;

  constructor(
    private readonly repo: Repo,
    record: string,
    private readonly enabled: boolean = true,
    private readonly git: () => Git = () => repo.git,
  ) {
    this.store = join(record, "objects");
  }

  /** Packs what `objects` lead to, apart from what those in `staying` do. */
  async keep(objects: readonly string[], staying: readonly string[]): Promise<void> {
    const fresh = objects.filter((object) => !this.held.has(object) && !staying.includes(object));
    if (!this.enabled || fresh.length === 0) return;
    const { commonDir } = this.repo;
    makeFolder(join(this.store, "pack"));
    const flags = ["--quiet", "--revs", "--non-empty", "--window=0", "--delta-base-offset", "--missing=allow-promisor"];
    await this.git().run(["pack-objects", ...flags, join(this.store, "pack/pack")], {
      input: [...fresh, ...staying.map((object) => `^${object}`), ""].join("\n"),
      env: { GIT_OBJECT_DIRECTORY: this.store, GIT_ALTERNATE_OBJECT_DIRECTORIES: cQuote(join(commonDir, "objects")) },
      config: QUICK_PACK,
    });
    for (const object of fresh) this.held.add(object);
  }

  /** For what is about to lose its worktree, or its branch among `leaving`. A commit that is gone already is passed over. */
  async keepBeyondTrunk(
    commits: readonly string[],
    blobs: readonly string[],
    leaving: readonly string[] = [],
  ): Promise<void> {
    if (!this.enabled || [...commits, ...blobs].every((object) => this.held.has(object))) return;
    const { repo } = this;
    const [refs, name] = await Promise.all([repo.refs(), findDefaultBranch(repo, { offline: true, readOnly: true })]);
    const trunk = refs.branch(leaving.includes(name ?? "") ? undefined : name)?.sha;
    let staying = trunk ? [trunk] : [];
    let own = await this.commitsBeyond(commits, staying);
    if (own.length > MOST_OWN_COMMITS) {
      const gone = new Set(leaving.map((branch) => HEADS + branch));
      const others = [...refs.under(HEADS), ...refs.under(REMOTES)].filter((ref) => !gone.has(ref.name));
      staying = others.map(({ sha }) => sha);
      own = await this.commitsBeyond(commits, staying, -1);
    }
    await this.keep([...own, ...blobs], staying);
    for (const commit of commits) this.held.add(commit);
  }

  /** Lets a `Git` read the held objects too. */
  visibleTo(git: Git): Git {
    return exists(this.store) ? git.withEnv({ GIT_ALTERNATE_OBJECT_DIRECTORIES: cQuote(this.store) }) : git;
  }

  /** Gives the objects back to the repository, whose next gc drops those that are not used. */
  release(): void {
    const packs = join(objectDirectory(this.repo), "pack");
    const indexes = namesIn(join(this.store, "pack")).filter((name) => /^pack-.*\.idx$/.test(name));
    // Git takes a pack to be whole once it has an index.
    for (const name of indexes.flatMap((index) => [index.replace(/idx$/, "pack"), index])) {
      const [from, to] = [join(this.store, "pack", name), join(packs, name)];
      if (exists(to)) continue;
      makeFolder(packs);
      linkOrCopy(from, to);
      setTimes(to, new Date());
    }
  }

  private commitsBeyond(commits: readonly string[], staying: string[], most = MOST_OWN_COMMITS + 1): Promise<string[]> {
    const fresh = commits.filter((commit) => !this.held.has(commit) && !staying.includes(commit));
    if (fresh.length === 0) return Promise.resolve([]);
    const known = [...staying, ...this.held].map((commit) => `^${commit}`);
    return this.git().lines(["rev-list", "--ignore-missing", `--max-count=${most}`, "--stdin"], {
      input: [...fresh, ...known, ""].join("\n"),
    });
  }
}

/** A link takes no space, but not every file system has them. */
function linkOrCopy(from: string, to: string): void {
  try {
    Deno.linkSync(from, to);
  } catch {
    const temporary = temporaryBeside(to);
    try {
      Deno.copyFileSync(from, temporary);
      Deno.renameSync(temporary, to);
    } finally {
      removeTree(temporary);
    }
  }
}
