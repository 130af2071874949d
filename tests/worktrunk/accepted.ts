// The differences that stay: wt is safer on purpose, Worktrunk is plainly wrong, or wt has released it so.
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
    reason: "A command that is bound to fail stages nothing, and runs no hook, first",
    explains: ({ theirs, ours }, { aspect, name }) =>
      theirs.code !== 0 && ours.code === 1 && ours.notes.length === 0 &&
      (aspect === "hook" && /^pre-\S+ runs$/.test(name) ||
        aspect === "index" && /no commit in common/.test(ours.stderr)),
  },
  {
    reason: "A merge keeps the branch where `remove.delete-branch` says to",
    explains: ({ step, ours }, { aspect, theirs }) =>
      step.name === "merge" && aspect === "ref" && !theirs && /and kept the branch$/m.test(ours.stderr),
  },
  {
    reason: "A worktree in which a rebase or the like is paused is not relocated",
    explains: ({ step, ours }) => step.name === "step relocate" && /Skipped .* is paused/.test(ours.stderr),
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
    reason: "Worktrunk cannot relocate a worktree into a folder that does not exist yet",
    explains: ({ step, theirs }) =>
      step.name === "step relocate" && /failed to move .*: No such file/.test(theirs.stderr),
  },
  {
    reason: "Worktrunk takes the current subfolder for the worktree in `pre-switch`, against its own help",
    explains: ({ step }, { aspect, name }) =>
      aspect === "hook" && /\/sub\b/.test(`${step.cwd} ${step.args.join(" ")}`) &&
      /^pre-switch\S* (cwd|ran_in|worktree_name|(base_)?worktree_path)$/.test(name),
  },
];

const RELEASED: Accepted[] = [
  {
    reason: "A rebase carries uncommitted changes along, where Worktrunk refuses",
    explains: ({ step, theirs }) =>
      step.name === "step rebase" && /cannot rebase: You(r index contains| have)/.test(theirs.stderr),
  },
  {
    reason: "A template prints a truth value in lower case, as shells and JSON spell it",
    explains: (_, { theirs, ours }) =>
      typeof theirs === "string" && theirs.replace(/\b(True|False)\b/g, (word) => word.toLowerCase()) === ours,
  },
  {
    reason: "That there are no hooks to show is a message, and goes to stderr",
    explains: ({ step }, { aspect, name, theirs }) =>
      step.name === "hook show" && aspect === "stdout" && name === "missing" && !String(theirs).includes("note "),
  },
];

export const ACCEPTED: Accepted[] = [...SAFER, ...WORKTRUNK_IS_WRONG, ...RELEASED];
