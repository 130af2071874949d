// The differences that stay: where wt is safer on purpose, or Worktrunk is plainly wrong. All others are faults.
import type { Difference } from "./compare.ts";
import type { Facts } from "./facts.ts";
import type { Outcome, Step } from "./twins.ts";

export interface Turn {
  step: Step;
  before: Facts;
  theirs: Outcome;
  ours: Outcome;
}

export interface Accepted {
  reason: string;
  /** Whether it explains that difference. One that looks only at the turn explains all of the turn's. */
  explains(turn: Turn, difference: Difference): boolean;
}

function refused({ ours }: Turn, words: RegExp): boolean {
  return ours.code === 1 && words.test(ours.stderr);
}

const SAFER: Accepted[] = [
  {
    reason: "A squash always keeps a backup, which is the earlier tip with what was staged",
    explains: (_, { aspect, name, ours }) =>
      aspect === "ref" && name.startsWith("refs/wt-backup/") && ours !== undefined,
  },
  {
    reason: "Removing a detached worktree keeps its commits under refs/wt-rescue/",
    explains: (_, { aspect, name, theirs }) => aspect === "ref" && name.startsWith("refs/wt-rescue/") && !theirs,
  },
  {
    reason: "A merge that cannot land is refused before it commits or squashes, and not after",
    explains: (turn) =>
      turn.step.name === "merge" && turn.theirs.code !== 0 && refused(turn, /cannot be fast-forwarded|is in the way/),
  },
  {
    reason: "The default branch is not squashed or rebased onto another",
    explains: (turn) => refused(turn, /This would \w+ the default branch/),
  },
];

const WORKTRUNK_IS_WRONG: Accepted[] = [
  {
    reason: "Worktrunk leaves a deleted branch's upstream, marker and vars for the next branch of that name",
    explains: ({ theirs }, { aspect, name, ours }) => {
      const branch = name.match(/^(?:branch|worktrunk\.state)\.(.*)\.(?:remote|merge|marker|vars\.\w+)$/)?.[1];
      return aspect === "setting" && !ours && branch !== undefined && !theirs.facts.branches.includes(branch);
    },
  },
  {
    reason: "Worktrunk takes the current subfolder for the worktree in `pre-switch`, against its own help",
    explains: ({ step }, { aspect, name }) =>
      aspect === "hook" && /\/sub\b/.test(`${step.cwd} ${step.args.join(" ")}`) &&
      /^pre-switch\S* (cwd|ran_in|worktree_name|(base_)?worktree_path)$/.test(name),
  },
];

export const ACCEPTED: Accepted[] = [...SAFER, ...WORKTRUNK_IS_WRONG];
