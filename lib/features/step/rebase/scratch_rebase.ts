// Runs git's own rebase away from the user's folder, in a git directory of its own with next to no files checked out.
import { NO_SUBMODULES } from "../../../git/checkout.ts";
import { changedPaths } from "../../../git/diff.ts";
import { gitDirOf } from "../../../git/discover.ts";
import type { Git } from "../../../git/git.ts";
import { makeGitDirectory } from "../../../git/git_directory.ts";
import type { GitHooks } from "../../../git/git_hooks.ts";
import { EXACT_INDEX } from "../../../git/index_entries.ts";
import { commitOf } from "../../../git/refs.ts";
import type { Repo } from "../../../git/repository.ts";
import { GITLINK_MODE } from "../../../git/status.ts";
import type { BranchSource } from "../../../landing/source.ts";
import { exists, readText, writeAtomically } from "../../../system/files.ts";
import { isAbsolute, join } from "../../../system/path.ts";
import { shellQuote } from "../../../system/text.ts";

/** Settings that would make a rebase move other branches, reorder commits, or leave a process behind. */
const PINNED = {
  ...NO_SUBMODULES,
  ...EXACT_INDEX,
  "core.fsmonitor": "false",
  "core.sparseCheckoutCone": "false",
  "index.sparse": "false",
  "maintenance.auto": "false",
  "gc.auto": "0",
  // A rebase cannot be repeated, so git itself has to wait for another's lock.
  "core.packedRefsTimeout": "4000",
  "rebase.updateRefs": "false",
  "rebase.autoSquash": "false",
  "rebase.autoStash": "false",
  "rebase.rebaseMerges": "false",
  "rebase.backend": "merge",
};

export const HOOKS_OF_A_PICK: readonly string[] = ["prepare-commit-msg", "post-commit"];

export interface Replay {
  git: Git;
  gitDir: string;
  workTree: string;
  /** Its result, or the commit on top of which it stopped. */
  head: string;
  /** What git said, if it did not come to the end. */
  failure?: string;
  /** The commit that conflicts. */
  stoppedAt?: string;
  /** For the `post-rewrite` hook. */
  rewritten?: string;
}

/** Whether a merge driver or a filter is a program that lies in the worktree. */
function needsAllFiles({ config }: Repo, root: string): boolean {
  return config.keys().filter((key) => /^(merge\..+\.driver|filter\..+\.(smudge|clean|process))$/.test(key))
    .flatMap((key) => config.get(key)?.split(/[\s"';|&()]+/) ?? [])
    .some((word) => /^[\w./-]{2,200}$/.test(word) && !isAbsolute(word) && exists(join(root, word)));
}

/** The hooks that take part in each commit run as usual. Those that are about the user's folder run there, apart. */
function relayHooks(hooks: GitHooks, folder: string, root: string): void {
  const write = (name: string, script: string): void => {
    writeAtomically(join(folder, name), `#!/bin/sh\n${script}\n`);
    Deno.chmodSync(join(folder, name), 0o700);
  };
  for (const name of HOOKS_OF_A_PICK) {
    const program = hooks.fileOf(name);
    if (program) write(name, `cd ${shellQuote(root)} && exec ${shellQuote(program)} "$@"`);
  }
  if (hooks.fileOf("post-rewrite")) write("post-rewrite", `cat >${shellQuote(join(folder, "rewritten"))}`);
}

/** With a submodule's history at hand, git settles two moves of it of which one builds on the other. */
async function lendSubmodules({ git, worktree, head }: BranchSource, onto: string, workTree: string): Promise<void> {
  if (!exists(join(worktree.path, ".gitmodules"))) return;
  for (const { path, from, to } of await changedPaths(git, head, onto)) {
    const gitDir = from?.mode === GITLINK_MODE && to?.mode === GITLINK_MODE && gitDirOf(join(worktree.path, path));
    if (gitDir) writeAtomically(join(workTree, path, ".git"), `gitdir: ${gitDir}\n`);
  }
}

/** Git would skip such a commit unseen, though the same patch at another place is other work. One that conflicts is not. */
async function hasTwin(git: Git, onto: string, commit: string): Promise<boolean> {
  return (await git.text(["cherry", onto, commit, `${commit}^`])).startsWith("-");
}

/** Puts the commits after `since` on top of `onto`. */
export async function replay(
  repo: Repo,
  source: BranchSource,
  onto: string,
  hooks: GitHooks,
  folder: string,
  since: string = onto,
): Promise<Replay> {
  const { worktree, head } = source;
  const [gitDir, workTree, hookFolder] = [join(folder, "git"), join(folder, "files"), join(folder, "hooks")];
  const git = await makeGitDirectory(repo, gitDir, workTree, { head });
  const settings = readText(join(repo.gitDirFor(worktree) ?? "", "config.worktree"));
  if (settings !== undefined) writeAtomically(join(gitDir, "config.worktree"), settings);
  // Git reads the attributes that steer a merge from the disk alone.
  writeAtomically(join(gitDir, "info/sparse-checkout"), ".gitattributes\n");
  relayHooks(hooks, hookFolder, worktree.path);
  const config = {
    ...PINNED,
    "core.hooksPath": hookFolder,
    "core.sparseCheckout": String(!needsAllFiles(repo, worktree.path)),
  };
  await git.run(["read-tree", "--reset", "-u", head], { config });
  await lendSubmodules(source, onto, workTree);
  const start = ["--quiet", "--no-fork-point", "--no-verify", "--reapply-cherry-picks", "--onto", onto, since];
  for (let args = start;; args = ["--skip"]) {
    const { code, stdout, stderr } = await git.attempt(["rebase", ...args], { config, once: true, mayLinger: true });
    const conflicts = code !== 0 && /could not apply/i.test(stderr);
    const stoppedAt = conflicts ? await commitOf(git, "REBASE_HEAD") : undefined;
    if (stoppedAt && await hasTwin(git, onto, stoppedAt)) continue;
    return {
      git,
      gitDir,
      workTree,
      head: /^[0-9a-f]+$/m.exec(readText(join(gitDir, "HEAD")) ?? "")?.[0] ?? await commitOf(git, "HEAD") ?? head,
      failure: code === 0 ? undefined : `${stdout}${stderr}`.trim(),
      stoppedAt,
      rewritten: readText(join(hookFolder, "rewritten")),
    };
  }
}
