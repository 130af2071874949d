// Brings a rebase that stopped at a conflict into the user's worktree, where it is an ordinary paused git rebase.
import { filesInTheWay } from "../../../git/checkout.ts";
import { DIFF_TREE } from "../../../git/diff.ts";
import { readFileVersions } from "../../../git/file_versions.ts";
import { holdsTheSame, indexedAs, readIndex, versionOf } from "../../../git/index_entries.ts";
import { readTree, type Tree } from "../../../git/objects.ts";
import { type Change, isStaged, pathsOf } from "../../../git/status.ts";
import type { BranchSource } from "../../../landing/source.ts";
import type { Journal } from "../../../safety/journal.ts";
import { edit } from "../../../safety/steps/edit.ts";
import { asFile, type PathEdit } from "../../../safety/steps/edit_request.ts";
import { WtError } from "../../../system/errors.ts";
import { exists } from "../../../system/files.ts";
import { join } from "../../../system/path.ts";
import { someOf } from "../../../system/text.ts";
import type { Replay } from "./scratch_rebase.ts";

function cannotPause(conflicts: string[], reason: string): WtError {
  return new WtError(
    `The rebase would stop at a conflict in ${someOf(conflicts)}, where ${reason}`,
    "The branch was not rebased. Commit those or move them away, then try again.",
  );
}

/** `git rebase --continue` and `--abort` overwrite ignored files without a word. */
async function atRiskLater({ git, worktree, head }: BranchSource, onto: string, committed: Tree): Promise<string[]> {
  const commits = await git.run(["rev-list", `${onto}..${head}`, "--"]);
  const args = [...DIFF_TREE, "--stdin", "--no-commit-id", "--name-only", "--no-renames", "-z"];
  const touched = [...new Set(await git.fields(args, { input: commits.bytes }))].map((path) => ({ path, status: "A" }));
  return filesInTheWay(worktree.path, touched).filter((path) => !committed.has(path));
}

/** Uncommitted changes wait in the rebase's own autostash, which brings back the files but not the index. */
async function autostash({ git }: BranchSource, dirty: Change[], conflicts: string[], gitDir: string): Promise<void> {
  const staged = pathsOf(dirty.filter((change) => isStaged(change) || change.unstaged === "A"));
  if (staged.length > 0) throw cannotPause(conflicts, `it would forget what is staged: ${someOf(staged)}`);
  const stash = dirty.length > 0 ? await git.text(["stash", "create", "autostash"]) : "";
  if (stash) Deno.writeTextFileSync(join(gitDir, "rebase-merge/autostash"), `${stash}\n`);
}

/** Returns the paths that conflict. `source.changes` must be fresh. */
export async function pauseIn(
  journal: Journal,
  source: BranchSource,
  onto: string,
  replayed: Replay,
): Promise<string[]> {
  const { git, worktree, head, ref } = source;
  const { gitDir, workTree, stoppedAt = "" } = replayed;
  const [committed, stopped] = await Promise.all([readTree(git, head), readIndex(replayed.git)]);
  const conflicts = [...stopped].filter(([, { entries }]) => entries[0]?.stage).map(([path]) => path);
  const endangered = await atRiskLater(source, onto, committed);
  if (endangered.length > 0) {
    throw cannotPause(conflicts, `it would overwrite untracked or ignored files: ${someOf(endangered)}`);
  }
  const dirty = source.changes.filter(({ kind }) => kind === "tracked");
  const stashed = await readFileVersions(git, worktree.path, pathsOf(dirty));
  await autostash(source, dirty, conflicts, gitDir);

  const names = new Set([...committed.keys(), ...stopped.keys()]);
  const isDirty = new Set(pathsOf(dirty));
  const differing = [...names].filter((path) =>
    isDirty.has(path) || !holdsTheSame(indexedAs(committed.get(path)), stopped.get(path))
  );
  const written = await readFileVersions(replayed.git, workTree, conflicts);
  const paths = differing.map((path): PathEdit => {
    const [own, now, entries] = [written.get(path), stashed.get(path), stopped.get(path)?.entries];
    const index = { from: indexedAs(committed.get(path)), to: entries && { entries } };
    const from = now ? { mode: now.mode, sha: now.sha } : asFile(committed.get(path));
    const file = own
      ? { to: { mode: own.mode, sha: own.sha }, copyFrom: workTree }
      : { to: asFile(versionOf(index.to)) };
    return { path, index, file: { from, ...file } };
  });
  Deno.writeTextFileSync(join(gitDir, "rebase-merge/head-name"), `${worktree.detached ? "detached HEAD" : ref}\n`);
  await edit(journal, {
    reason: `rebase (start): checkout ${onto}`,
    marks: { ORIG_HEAD: head, ...exists(join(gitDir, "REBASE_HEAD")) ? {} : { REBASE_HEAD: stoppedAt } },
    worktrees: [{
      worktree: { ...worktree, head },
      becomes: { head: replayed.head },
      paths,
      follows: true,
      rebaseState: gitDir,
    }],
  });
  return conflicts;
}
