import type { Session } from "../../config/session.ts";
import { mergeTrees, writeTree } from "../../git/drafts.ts";
import { withIndexCopy } from "../../git/index_file.ts";
import type { Repo } from "../../git/repository.ts";
import { ScratchStore } from "../../git/scratch.ts";
import { changesLeftOver, changesToCommit } from "../../landing/source.ts";
import { plural, someOf } from "../../system/text.ts";
import { stage } from "../step/commit/draft_index.ts";
import { MOST_FILES_NAMED } from "../step/rebase/onto.ts";
import type { MergeResult } from "./carry_out.ts";
import type { MergePlan } from "./plan.ts";

/** Each commit that the rebase would pick, as the trees before and after it. */
async function picks(repo: Repo, plan: MergePlan, scratch: ScratchStore): Promise<[base: string, theirs: string][]> {
  const { source: { git, worktree, head, changes }, base } = plan;
  const final = changesToCommit(changes, plan.stage).length === 0
    ? head
    : await withIndexCopy(repo, worktree, async (onCopy) => {
      const draft = onCopy.withEnv(scratch.env());
      await stage(draft, plan.stage);
      return writeTree(draft);
    });
  if (plan.squash) return [[base, final]];
  const commits = await git.lines(["rev-list", "--reverse", "--topo-order", "--no-merges", `${base}..${head}`, "--"]);
  return [...commits.map((commit): [string, string] => [`${commit}^`, commit]), [head, final]];
}

/** The files of the first conflict that the rebase would meet. */
async function firstConflict(repo: Repo, plan: MergePlan): Promise<string[]> {
  using scratch = new ScratchStore(repo);
  let ours = plan.target.sha;
  for (const [base, theirs] of await picks(repo, plan, scratch)) {
    const { tree, conflicts } = await mergeTrees(repo.git.withEnv(scratch.env()), scratch, { base, ours, theirs });
    if (conflicts.length > 0) return [...new Set(conflicts)];
    ours = tree;
  }
  return [];
}

export async function describePlan({ repo, host }: Session, plan: MergePlan): Promise<MergeResult> {
  const { source, target, commits: { length: commits } } = plan;
  const changes = changesToCommit(source.changes, plan.stage).length;
  const squashed = commits > (changes > 0 ? 0 : 1);
  const removed = plan.remove && changesLeftOver(source.changes, plan.stage).length === 0 &&
    source.worktree.locked === undefined;
  const conflicts = plan.behind ? await firstConflict(repo, plan) : [];
  const steps: [boolean, string][] = [
    [changes > 0, `commit changes to ${plural(changes, "file")}`],
    [squashed, `squash ${plural(commits, "commit")} into one`],
    [plan.behind, `rebase ${source.branch} onto ${target.branch}`],
    [
      conflicts.length > 0,
      `stop at a conflict in ${someOf(conflicts, MOST_FILES_NAMED)}, until \`wt merge --continue\``,
    ],
    [true, plan.ff ? `fast-forward ${target.branch}` : `make a merge commit on ${target.branch}`],
    [removed, `remove ${host.showPath(source.worktree.path)}`],
  ];
  for (const [, step] of steps.filter(([applies]) => applies)) host.report({ kind: "plan", message: `Would ${step}` });
  return {
    branch: source.branch,
    target: target.branch,
    committed: changes > 0,
    squashed,
    rebased: plan.behind,
    removed,
    ...conflicts.length > 0 ? { conflicts } : {},
  };
}
