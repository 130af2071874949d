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

/** Where the command acts, from the world's root. */
function folderOf({ step: { args, cwd } }: Turn): string {
  return args[0] === "-C" ? args[1] ?? cwd : cwd;
}

function worktreeOf(turn: Turn): string {
  return folderOf(turn).replace(/\/sub$/, "");
}

function isRebasing(turn: Turn): boolean {
  return turn.before.values.get(`pause ${worktreeOf(turn)}`) === "rebase-merge";
}

/** The worktree that a path into a list's JSON is about. */
function rowOf(name: string): string | undefined {
  return name.match(/^(?:\.items)?\[[^\s\]]*\/world\/([^\s\]]+)/)?.[1];
}

function refused({ ours }: Turn, words: RegExp): boolean {
  return ours.code === 1 && words.test(ours.stderr);
}

const SAFER: Accepted[] = [
  {
    reason: "A commit that pre-commit stops leaves the index as it was",
    explains: ({ theirs, ours }, { aspect }) =>
      aspect === "index" && theirs.code === ours.code && /✗ pre-commit .*failed/.test(ours.stderr),
  },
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
      (aspect === "exit" && /✗ pre-\S+ .*failed/.test(theirs.stderr) ||
        aspect === "hook" && /^pre-\S+ runs$/.test(name) ||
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
    reason: "A branch that a second worktree has is not committed on, squashed or rebased",
    explains: (turn) => refused(turn, /is also checked out at/),
  },
  {
    reason: "A bare repository's own folder is no worktree, so no branch is changed from there",
    explains: (turn) =>
      folderOf(turn) === "repo.git" && refused(turn, /not in a worktree/) &&
      /merge|squash|commit|rebase|push/.test(turn.step.name),
  },
  {
    reason: "A branch that two worktrees have means the one that you are in, and not the first",
    explains: (turn) => {
      const here = turn.before.worktrees.find(({ path }) => path === worktreeOf(turn));
      const first = turn.before.worktrees.find(({ branch }) => branch === here?.branch);
      return here?.branch !== undefined && here !== first && turn.step.args.includes(here.branch);
    },
  },
  {
    reason: "A commit or squash is refused in a paused operation, and so is its dry run",
    explains: (turn) =>
      turn.step.args.includes("--dry-run") && /commit|squash/.test(turn.step.name) && refused(turn, /is paused/),
  },
  {
    reason: "The commit of `relocate --commit` passes the commit hooks, like any other",
    explains: ({ step, ours }, { name }) =>
      step.name === "step relocate" && step.args.includes("--commit") &&
      (/^(pre|post)-commit\S* runs$/.test(name) || ours.code !== 0 && /pre-commit/.test(ours.stderr)),
  },
  {
    reason: "A worktree with another inside it is not removed",
    explains: ({ step, ours }) =>
      /remove|prune|merge/.test(step.name) && /lies inside the worktree of/.test(ours.stderr),
  },
  {
    reason: "A branch that shares no commit with the target is not taken as merged, whatever its files",
    explains: ({ before }, { name, theirs, ours }) => {
      const isUnrelated = (branch: string) =>
        /Unrelated .*parents \)$/.test(before.values.get(`ref refs/heads/${branch}`) ?? "");
      const isNamed = (branch: string) =>
        name === `refs/heads/${branch}` ||
        name.includes(`${branch}]`) && /\.(integration\w*|branch_outcome|branch_deleted)$/.test(name) ||
        name === " rows" && String(theirs).includes(branch) && !String(ours).includes(branch);
      return before.branches.filter(isUnrelated).some(isNamed);
    },
  },
  {
    reason: "The default branch is not squashed or rebased onto another",
    explains: (turn) => refused(turn, /This would \w+ the default branch|default branch, which is never/),
  },
];

const WORKTRUNK_IS_WRONG: Accepted[] = [
  {
    reason: "Worktrunk lists a worktree as safe to remove though a file's mode has changed",
    explains: ({ ours }, { name }) =>
      /\.(main_state|state|symbols|statusline)$/.test(name) &&
      /^1 \.M \S+ 100644 100644 100755 [^;]*;$/.test(ours.facts.values.get(`index ${rowOf(name)}`) ?? ""),
  },
  {
    reason: "In a paused rebase, Worktrunk counts the detached HEAD against the branch's upstream",
    explains: ({ before }, { name, theirs }) =>
      before.values.get(`pause ${rowOf(name)}`) === "rebase-merge" &&
      (/\.(upstream|remote)\.(ahead|behind)$/.test(name) ||
        /\.(symbols|statusline)$/.test(name) && /[⇅⇣]/.test(String(theirs))),
  },
  {
    reason: "Worktrunk gives `pre-switch` the commit of a name that is a revision, and no local branch",
    explains: ({ step }, { name }) =>
      /^pre-switch\S* (short_)?commit$/.test(name) && step.args.some((word) => /^(HEAD|origin\/\w+)$/.test(word)),
  },
  {
    reason: "Worktrunk's prune keeps a merged branch for a second worktree that it removes too",
    explains: ({ step, theirs, ours }, { aspect }) =>
      step.name === "step prune" && ["ref", "json", "setting"].includes(aspect) &&
      theirs.stderr.split("retained; still checked out").length > 2 && /deleted the branch/.test(ours.stderr),
  },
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
    reason: "Worktrunk gives as `commit` that of a tag with the branch's name",
    explains: ({ before }, { theirs, ours }) => {
      const tagged = before.values.get("ref refs/tags/one")?.slice(0, 7) ?? "no tag";
      const withoutHashes = (value: unknown) => String(value).replace(/\b[\da-f]{7,40}\b/g, "");
      return String(theirs).includes(tagged) && !String(theirs).includes("(tree") &&
        withoutHashes(theirs) === withoutHashes(ours);
    },
  },
  {
    reason: "Worktrunk fails on `origin/<branch>` when a second remote has that branch too",
    explains: ({ step, before, theirs }) =>
      step.args.includes("origin/theirs") && before.values.has("ref refs/remotes/fork/theirs") &&
      /Failed to create worktree/.test(theirs.stderr),
  },
  {
    reason: "Worktrunk runs no `post-commit` for the commit of a squash that had no commits to fold",
    explains: ({ step, theirs }, { name }) =>
      /squash|merge/.test(step.name) && /^post-commit\S* runs$/.test(name) && /no squashing needed/.test(theirs.stderr),
  },
  {
    reason: "Worktrunk forgets the branch that it came from if a rebase is paused there",
    explains: (turn, { name, theirs }) =>
      name === "worktrunk.history" && theirs === undefined &&
      isRebasing(turn),
  },
  {
    reason: "From a subfolder, Worktrunk does not see that a switch stays where it is",
    explains: (turn, { name }) =>
      folderOf(turn).endsWith("/sub") && /Already in/.test(turn.ours.stderr) &&
      [".action", "worktrunk.history"].includes(name),
  },
  {
    reason: "Worktrunk calls any worktree the main one, when a bare repository has none on its default branch",
    explains: ({ step, before, theirs, ours }, { aspect }) => {
      const mainRows = ({ stdout }: Outcome) => stdout.match(/"(is_)?main": ?true/g)?.length ?? 0;
      return step.name.startsWith("list") && aspect === "json" && before.values.has("worktree repo.git") &&
        mainRows(theirs) > mainRows(ours);
    },
  },
  {
    reason: "Worktrunk lists a worktree as safe to remove though it holds a staged rename",
    explains: ({ ours }, { name }) => {
      const row = name.match(/^(?:\.items)?\[(\S+).*\]\.(?:display\.)?(main_state|state|symbols|statusline)$/)?.[1];
      return /^1 D\..* b;1 A\.[^;]*;$/.test(ours.facts.values.get(`index ${row?.split("/world/").at(-1)}`) ?? "");
    },
  },
  {
    reason: "Worktrunk loses its way when it removes the default branch's worktree before another",
    explains: ({ step, theirs }) => step.name === "remove" && /Failed to execute: git rev-parse/.test(theirs.stderr),
  },
  {
    reason: "Worktrunk fails on `vars.config.port | default(…)` without that var, against its own help",
    explains: ({ step, theirs }) =>
      step.args.join().includes("vars.config.port") && /undefined value/.test(theirs.stderr),
  },
  {
    reason: "Worktrunk cannot show the diff of a branch that has no commit yet",
    explains: ({ step, theirs }) => step.name === "step diff" && /git rev-parse .*HEAD failed/.test(theirs.stderr),
  },
  {
    reason: "Worktrunk takes the current subfolder for the worktree in `pre-switch`, against its own help",
    explains: (turn, { aspect, name }) =>
      aspect === "hook" && folderOf(turn).endsWith("/sub") &&
      /^pre-switch\S* (cwd|ran_in|worktree_name|(base_)?worktree_path)$/.test(name),
  },
];

const RELEASED: Accepted[] = [
  {
    reason: "The default branch gets a worktree of its own while the main one is on another branch",
    explains: ({ step, theirs, ours }) =>
      step.name === "switch" && ours.code === 0 &&
      /worktree at the expected path \S+\/repo on branch/.test(theirs.stderr),
  },
  {
    reason: "`commit` is undefined on a branch that has none, and not empty",
    explains: (_, { name, theirs, ours }) => / (short_)?commit$/.test(name) && theirs === "" && ours === "unset",
  },
  {
    reason: "Prune goes on to the other worktrees after a `pre-remove` has failed",
    explains: ({ step, theirs, ours }) =>
      step.name === "step prune" && [theirs, ours].every(({ stderr }) => /pre-remove .*failed/.test(stderr)),
  },
  {
    reason: "Relocate leaves the default branch's own worktree where it is, without naming it",
    explains: ({ step, ours }, { name }) =>
      step.name === "step relocate" && name === ".skipped rows" && /cannot return to/.test(ours.stderr),
  },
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
    reason: "In a paused rebase, the variables are those of the branch that is being rebased",
    explains: (turn, { aspect, name }) =>
      aspect === "hook" && isRebasing(turn) &&
      / (branch|base|target|commit|short_commit|upstream|vars\.port)$/.test(name),
  },
  {
    reason: "`codename` has words of its own",
    explains: ({ step }, { aspect }) =>
      step.args.join().includes("codename(") && ["stdout", "json", "hook"].includes(aspect),
  },
  {
    reason: "`promote` sends the shell to the subfolder that it is in, which may have been made anew",
    explains: (turn, { aspect, ours }) =>
      turn.step.name === "step promote" && aspect === "cd" && String(ours).endsWith(`/${folderOf(turn)}`),
  },
  {
    reason: "That there are no hooks, logs or cached files to show is a message, and goes to stderr",
    explains: ({ step }, { aspect, name, theirs }) =>
      /^(hook show|config state (logs|cache))$/.test(step.name) && aspect === "stdout" && name === "missing" &&
      !/note |(pre|post)-\w+\//.test(String(theirs)),
  },
];

/** The logs of hooks, without those that a program keeps of its own work. */
function hookLogs(rows: unknown): string {
  return [rows].flat().filter((row) => !/internal|runner\.log/.test(String(row))).sort().join();
}

const BOOKKEEPING: Accepted[] = [
  {
    reason: "Each program has its own caches, hints and logs, written at its own times",
    explains: ({ step }, { aspect, name, theirs, ours }) =>
      /^config state (get|cache|logs)/.test(step.name) && aspect === "json" && (
        /^\.(git_commands_cache|(hints|ci_status|diagnostic|command_log) rows)$|\.(size|modified_at|set_at)$/.test(
          name,
        ) ||
        name.startsWith(".hook_output ") && hookLogs(theirs) === hookLogs(ours) ||
        name === ".default_branch" && (theirs === null || ours === null)
      ),
  },
];

export const ACCEPTED: Accepted[] = [...SAFER, ...WORKTRUNK_IS_WRONG, ...RELEASED, ...BOOKKEEPING];

/** What Worktrunk's help has and ours lacks. */
export const ACCEPTED_IN_HELP: { reason: string; matches: RegExp }[] = [
  { reason: "wt has no plugin for omp", matches: /^wt config plugins omp\b/ },
  {
    reason: "Worktrunk lists it, and refuses it",
    matches: /^wt config state (cache|logs|marker) (set|clear) --format$/,
  },
  { reason: "Both pass it on to `get`, whose help has it", matches: /^wt config state (cache|logs|marker) --format$/ },
];
