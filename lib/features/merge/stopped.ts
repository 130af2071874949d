// What `--continue` and `--abort` need to know about a merge that did not land. It lies in the worktree's git directory.
import { mergeNoteOf } from "../../git/merge_note.ts";
import type { Repo } from "../../git/repository.ts";
import type { Worktree } from "../../git/worktrees.ts";
import type { BranchSource } from "../../landing/source.ts";
import type { Target } from "../../landing/target.ts";
import { hasRecord, latestSteps, recordFolder } from "../../safety/record.ts";
import { WtError } from "../../system/errors.ts";
import { readText, removeTree, writeAtomically } from "../../system/files.ts";
import type { Host } from "../../system/host.ts";
import { isRecord, parseJson, shellQuote } from "../../system/text.ts";
import type { MergeChoices } from "./options.ts";

export interface StoppedMerge {
  choices: MergeChoices & { branch: string; target: string };
  /** Absent for a branch that a merge of several skipped, and put back as it was. */
  conflict?: {
    /** The operation in the undo journal. */
    record: string;
    /** The commit that was being rebased, and onto which. */
    head: string;
    onto: string;
    committed: boolean;
    squashed: boolean;
  };
}

const VERSION = 1;

export function noteStop(
  repo: Repo,
  plan: Omit<MergeChoices, "target"> & { source: BranchSource; target: Target },
  conflict?: StoppedMerge["conflict"],
): void {
  const { source, target, message, commit, squash, stage, rebase, ff, remove, hooks } = plan;
  const names = { branch: source.branch, target: target.branch };
  const choices = { ...names, message, commit, squash, stage, rebase, ff, remove, hooks, mayBeGitHabit: false };
  writeAtomically(mergeNoteOf(repo, source.worktree), JSON.stringify({ version: VERSION, choices, conflict }));
}

export function forgetStop(repo: Repo, worktree: Worktree): void {
  removeTree(mergeNoteOf(repo, worktree));
}

/** A merge that has been undone is no longer stopped, unless it is redone. */
export function stoppedIn(repo: Repo, worktree: Worktree): StoppedMerge | undefined {
  const text = readText(mergeNoteOf(repo, worktree));
  if (text === undefined) return undefined;
  const stored = parseJson(text);
  if (!isRecord(stored) || stored.version !== VERSION || !isRecord(stored.choices)) {
    throw new WtError(
      `${mergeNoteOf(repo, worktree)} is damaged or from a newer wt`,
      "Delete it. Then finish with `git rebase --continue` and `wt merge`, or go back with `wt undo`.",
    );
  }
  const stopped = stored as unknown as StoppedMerge;
  const { record = "" } = stopped.conflict ?? {};
  const isUndone = hasRecord(repo, record) && latestSteps(recordFolder(repo, record)).every(({ undone }) => undone);
  return isUndone || stopped.choices.branch !== worktree.branch ? undefined : stopped;
}

/** In words that an agent can act on. The commands work from any worktree. */
export function waysOn(host: Host, { path, branch = "" }: Worktree, isCurrent: boolean): string {
  const which = isCurrent ? "" : ` --branch ${shellQuote(branch)}`;
  return `In ${
    host.showPath(path)
  }, edit each file so that it has the right content and no conflict markers, and \`git add\` it. ` +
    `Then run \`wt merge --continue${which}\`. To go back instead, run \`wt merge --abort${which}\`.`;
}
