import { describeCommits } from "./commits.ts";
import { holdsChangesOf } from "./containment.ts";
import { DIFF_TREE, type LineCounts, parseNumstat } from "./diff.ts";
import type { Divergence } from "./divergences.ts";
import type { Groundwork } from "./groundwork.ts";
import { isAncestor, mergeBase, type Refs } from "./refs.ts";
import type { Repo } from "./repository.ts";
import { ScratchStore } from "./scratch.ts";

/** Why a branch has nothing left to give its target. */
export type IntegrationReason =
  | "same-commit"
  | "ancestor"
  | "no-added-changes"
  | "trees-match"
  | "merge-adds-nothing"
  | "patch-id-match";

export type { Divergence };

export interface Comparison extends Divergence {
  /** Since the merge base. */
  diff?: LineCounts;
  integration?: IntegrationReason;
  conflicts: boolean;
}

/** Where answers that depend only on commit hashes may be kept. A failed computation is never kept. */
export interface Memo {
  remember<T>(key: string, compute: () => Promise<T>): Promise<T>;
  knows?(key: string): boolean;
}

/** The commits that a branch is measured against. */
export interface Targets {
  /** For counts: the target, or its upstream when the target only lags behind that. */
  measure: string;
  /** For integration: the target, then its upstream when that is ahead. */
  all: string[];
}

/** Part of the cache key. Raise it when a verdict could change, so that those of other releases are not reused. */
const RULES = 2;
const PATCH_SEARCH_DEPTH = 500;
/** For fewer, asking together takes as many calls. */
const FEWEST_TOGETHER = 3;
const NO_MEMO: Memo = { remember: (_key, compute) => compute() };

function comparisonKey(target: string, tip: string): string {
  return `comparison ${RULES} ${target} ${tip}`;
}

function pathSetKey(paths: string[]): string {
  return [...new Set(paths)].sort().join("\0");
}

/** Answers how two commits relate. Dispose of it to drop the objects that its trial merges wrote. */
export class Comparer implements Disposable {
  private readonly scratch: ScratchStore;
  private readonly recentCommits = new Map<string, Promise<Map<string, string[]>>>();
  private readonly groundwork = new Map<string, Map<string, Promise<Groundwork>>>();

  /** `trees` holds the commits' trees that the caller already knows. */
  constructor(
    private readonly repo: Repo,
    private readonly memo: Memo = NO_MEMO,
    private readonly trees: ReadonlyMap<string, { tree: string }> = new Map(),
  ) {
    this.scratch = new ScratchStore(repo);
  }

  divergence(target: string, tip: string): Promise<Divergence> {
    if (target === tip) return Promise.resolve({ ahead: 0, behind: 0, base: tip });
    return this.memo.remember(`divergence ${target} ${tip}`, () => this.walk(target, tip));
  }

  compare(target: string, tip: string): Promise<Comparison> {
    return this.memo.remember(comparisonKey(target, tip), () => this.examine(target, tip));
  }

  /** Says which commits are about to be compared with a target, so that git is asked about them together. */
  async expect(target: string, tips: Iterable<string>): Promise<void> {
    const unknown = [...new Set(tips)].filter((tip) =>
      tip !== target && !this.memo.knows?.(comparisonKey(target, tip))
    );
    if (unknown.length < FEWEST_TOGETHER) return;
    const { layGroundwork } = await import("./groundwork.ts");
    this.groundwork.set(target, layGroundwork(this.repo.git, this.scratch, target, unknown));
  }

  async targets(tip: string, upstream: string | undefined): Promise<Targets> {
    if (upstream === undefined) return { measure: tip, all: [tip] };
    const { ahead, behind } = await this.divergence(upstream, tip);
    return { measure: behind > 0 && ahead === 0 ? upstream : tip, all: behind > 0 ? [tip, upstream] : [tip] };
  }

  async targetsOf(refs: Refs, ref: string): Promise<Targets | undefined> {
    const target = refs.get(ref);
    return target && await this.targets(target.sha, refs.get(target.upstream ?? "")?.sha);
  }

  async integration(targets: Targets, tip: string): Promise<IntegrationReason | undefined> {
    for (const target of targets.all) {
      const { integration } = await this.compare(target, tip);
      if (integration) return integration;
    }
    return undefined;
  }

  /** Whether the commits after `since` conflict with the target. */
  conflictsSince(target: string, tip: string, since: string): Promise<boolean> {
    return this.memo.remember(`conflicts ${target} ${tip} ${since}`, async () => {
      const [{ mergeTrees }, git] = [await import("./drafts.ts"), this.repo.git.withEnv(this.scratch.env())];
      return !(await mergeTrees(git, this.scratch, { base: since, ours: target, theirs: tip })).clean;
    });
  }

  [Symbol.dispose](): void {
    this.scratch[Symbol.dispose]();
  }

  /** One walk gives both counts and, nearly always, the merge base. */
  private async walk(target: string, tip: string): Promise<Divergence> {
    if (target === tip) return { ahead: 0, behind: 0, base: tip };
    const lines = await this.repo.git.lines(["rev-list", "--left-right", "--boundary", `${target}...${tip}`, "--"]);
    const marked = (mark: string): string[] => lines.filter((line) => line.startsWith(mark));
    const [ahead, behind, boundary] = [marked(">").length, marked("<").length, marked("-")];
    if (ahead === 0 || behind === 0) return { ahead, behind, base: ahead === 0 ? tip : target };
    return {
      ahead,
      behind,
      base: boundary.length > 1 ? await mergeBase(this.repo.git, target, tip) : boundary[0]?.slice(1),
    };
  }

  private async examine(target: string, tip: string): Promise<Comparison> {
    const prepared = await this.groundwork.get(target)?.get(tip) ?? {};
    const divergence = prepared.divergence ?? await this.walk(target, tip);
    const { base, ahead, behind } = divergence;
    if (base === undefined) return { ...divergence, conflicts: false };
    if (ahead === 0) {
      const integration = behind === 0 ? "same-commit" : "ancestor";
      return { ...divergence, diff: { added: 0, deleted: 0 }, integration, conflicts: false };
    }
    const { paths, ...diff } = prepared.changes ?? parseNumstat(
      await this.repo.git.fields([...DIFF_TREE, "--numstat", "-z", "-M", base, tip]),
    );
    const facts = { ...divergence, diff, conflicts: false };
    if (paths.length === 0 && (behind === 0 || await this.hasOneBase(target, tip))) {
      return { ...facts, integration: "no-added-changes" };
    }
    if (behind === 0) return facts;
    const known = this.trees.has(target) && this.trees.has(tip);
    const trees = known ? this.trees : await describeCommits(this.repo.git, [target, tip]);
    const targetTree = trees.get(target)?.tree;
    if (targetTree && targetTree === trees.get(tip)?.tree) return { ...facts, integration: "trees-match" };
    const merge = prepared.merge ?? await this.scratch.trialMerge(target, tip);
    const addsNothing = merge.clean && merge.tree === targetTree &&
      await holdsChangesOf(this.repo, this.scratch, { sha: target, tree: targetTree }, tip);
    if (addsNothing) return { ...facts, integration: "merge-adds-nothing" };
    const squashed = await this.wasSquashed(target, base, tip, paths, prepared.oldest);
    return { ...facts, conflicts: !merge.clean, integration: squashed ? "patch-id-match" : undefined };
  }

  /** After criss-cross merges, a branch that equals one merge base may have undone what another brought. */
  private async hasOneBase(target: string, tip: string): Promise<boolean> {
    return (await this.repo.git.lines(["merge-base", "--all", target, tip])).length === 1;
  }

  /**
   * Only a commit that touches the same paths can hold the same patch, so few diffs are ever computed. Tips that lead to
   * the same commit `since` share the search.
   */
  async wasSquashed(
    target: string,
    base: string,
    tip: string,
    paths: string[],
    since: string = base,
  ): Promise<boolean> {
    const range = `${since}..${target}`;
    const recent = this.recentCommits.get(range) ?? this.commitsByPaths(range);
    this.recentCommits.set(range, recent);
    const candidates = (await recent).get(pathSetKey(paths));
    if (!candidates) return false;
    const { git } = this.repo;
    const patches = await git.run([...DIFF_TREE, "--stdin", "--patch", "--full-index", "--no-renames"], {
      input: [`${tip} ${base}`, ...candidates, ""].join("\n"),
    });
    // Without --verbatim, patches that differ in indentation would count as equal.
    const ids = (await git.lines(["patch-id", "--verbatim"], { input: patches.bytes })).map((line) => line.split(" "));
    const own = ids.find(([, commit]) => commit === tip)?.[0];
    for (const [id, commit = ""] of ids) {
      // A match in the branch's own past is a change that was reverted and is being made again.
      if (id !== own || commit === tip || await isAncestor(git, commit, tip)) continue;
      // A patch id ignores where a hunk lies, so it only finds the commit to check.
      const tree = (await describeCommits(git, [commit])).get(commit)?.tree;
      if (tree && await holdsChangesOf(this.repo, this.scratch, { sha: commit, tree }, tip)) return true;
    }
    return false;
  }

  private async commitsByPaths(range: string): Promise<Map<string, string[]>> {
    const { git } = this.repo;
    const recent = await git.run(["rev-list", `--max-count=${PATCH_SEARCH_DEPTH}`, "--no-merges", range, "--"]);
    const fields = await git.fields([...DIFF_TREE, "--stdin", "--name-status", "--no-renames", "-z"], {
      input: recent.bytes,
    });
    const commits: { sha: string; paths: string[] }[] = [];
    for (let position = 0; position < fields.length; position++) {
      const field = fields[position] ?? "";
      if (field.length > 1) commits.push({ sha: field, paths: [] });
      else commits.at(-1)?.paths.push(fields[++position] ?? "");
    }
    const groups = Map.groupBy(commits, ({ paths }) => pathSetKey(paths));
    return new Map([...groups].map(([key, group]) => [key, group.map(({ sha }) => sha)]));
  }
}
