// Where what wt has released and what Worktrunk does cannot both hold. `compat = "worktrunk"` chooses Worktrunk's for all.
// The code asks `config.follows(name)`, and docs/guides/worktrunk.md has this table.

/** The release that these were seen in. */
export const WORKTRUNK_VERSION = "0.81";

export const DIFFERENCES = {
  "list-schema": { about: "`list` and `statusline` JSON", wt: "schema 1", worktrunk: "schema 2" },
  "json-shapes": {
    about: "the JSON of other commands, such as `merge`, `remove` and `config show`",
    wt: "as in [the reference](../reference/json.md)",
    worktrunk: "as in its notes on compat",
  },
  "symbols": {
    about: "`list`'s symbols and order, the statusline, and the picker's tabs",
    wt: "as in [the reference](../reference/list.md), with `⚑` for a detached or misplaced worktree",
    worktrunk: "Worktrunk's, with `⊘` and `⚐`",
  },
  "chosen-columns": {
    about: "`list.columns`",
    wt: "`ci` and `summary` need `--full`",
    worktrunk: "exactly the named columns show, and a wrong name is an error",
  },
  "whole-names": { about: "`switch` with a part of one worktree's name", wt: "goes there", worktrunk: "is an error" },
  "background-hooks": {
    about: "`post-create` and `post-merge`",
    wt: "`wt` waits for them",
    worktrunk: "they run in the background",
  },
  "tables": {
    about: "a table of blocking hooks, or of an alias",
    wt: "its commands run in order",
    worktrunk: "they all run at once",
  },
  "layers": {
    about: "an alias or a hook that is defined in several places",
    wt: "the user's alias runs, and every hook",
    worktrunk: "the user's and the project's both run; the environment and `--config-set` replace the user's",
  },
  "messages": {
    about: "a commit message without an LLM",
    wt: "`Change a, b` and `Squash 2 commits from topic`",
    worktrunk: "`Changes to a & b` and `Squash commits from topic`",
  },
  "idle-hooks": {
    about: "commit hooks",
    wt: "no `pre-commit` if there is nothing to commit; `post-commit` runs even once the worktree is gone",
    worktrunk: "`pre-commit` runs all the same; no `post-commit` once the worktree is gone",
  },
  "merge-commits": {
    about: "`merge --no-squash` of an up-to-date branch with merge commits",
    wt: "lands them",
    worktrunk: "rebases them away",
  },
  "hook-stdin": {
    about: "a hook's stdin",
    wt: "its variables as JSON",
    worktrunk: "`wt`'s own, so that a blocking hook can ask",
  },
  "hook-variables": {
    about: "`base` and `target` where an operation has none, as in a merge's hook that is run by hand",
    wt: "the default branch, or where you came from",
    worktrunk: "unset, or the current branch",
  },
  "programs": {
    about: "`-x`, and one word for `for-each` or `tether`",
    wt: "a shell string",
    worktrunk: "a program and its arguments",
  },
  "log-names": { about: "the log of a hook without a name", wt: "`cmd.log`", worktrunk: "`cmd-0.log`" },
  "landing-place": {
    about: "where the shell goes",
    wt: "with `-C <subfolder>`, to that subfolder; after a removal without a primary worktree, to another worktree",
    worktrunk: "with `-C`, to the shell's own subfolder; after such a removal, to the bare repository",
  },
  "ports": { about: "an approval without a port, for a remote with one", wt: "counts", worktrunk: "does not count" },
  "fork-branch": {
    about: "the branch for a fork's request",
    wt: "`<owner>/<branch>`",
    worktrunk: "`<branch>`, and a local one of that name is used as it is",
  },
  "prune-age": {
    about: "what `prune` spares",
    wt: "what is under an hour old or of unknown age, and detached worktrees",
    worktrunk: "what is under a day old, and the entries of unmerged branches",
  },
  "promote-files": {
    about: "the ignored files that `promote` swaps",
    wt: "all",
    worktrunk: "those in `.worktreeinclude`",
  },
  "state": {
    about: "`config state` and `config update`",
    wt: "[stricter](../reference/configuration.md#compatibility)",
    worktrunk: "any branch name and a piped answer will do",
  },
  "shell-setup": {
    about: "`config shell install` and `uninstall`",
    wt: "only what an installer wrote, after asking on a terminal",
    worktrunk: "hand-written lines and every name too, also after a piped answer",
  },
  "exit-codes": {
    about: "a command that does nothing or only a part, such as `merge` on the target",
    wt: "[these exit codes](../reference/exit-codes.md)",
    worktrunk: "[Worktrunk's](../reference/exit-codes.md#under-compat); and the shell stays if `pre-start` fails",
  },
} as const satisfies Record<string, { about: string; wt: string; worktrunk: string }>;

export type Difference = keyof typeof DIFFERENCES;
