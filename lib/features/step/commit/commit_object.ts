// Makes a commit as `git commit` would, with git's hooks and signing, but moves no ref.
import type { Git } from "../../../git/git.ts";
import type { GitHooks } from "../../../git/git_hooks.ts";
import { moveRefs } from "../../../git/refs.ts";
import type { Repo } from "../../../git/repository.ts";
import type { Worktree } from "../../../git/worktrees.ts";
import { WtError } from "../../../system/errors.ts";
import { join } from "../../../system/path.ts";
import type { Env } from "../../../system/process.ts";

export const HOOKS_BEFORE_COMMIT: readonly string[] = ["pre-commit", "prepare-commit-msg", "commit-msg"];
const SQUASH_VIEW = "refs/worktree/wt-squash/";

function rejected(output: string): WtError {
  return new WtError(`git rejected the commit:\n${output}`, "Nothing was committed. Mend the cause, then try again.");
}

/** As `--cleanup=whitespace` does. */
export function tidied(message: string): string {
  return `${message.replace(/[ \t\r]+$/gm, "").replace(/\n{3,}/g, "\n\n").replace(/^\n+|\n+$/g, "")}\n`;
}

/** The hooks of a squash see all of its change as staged: to them alone, HEAD has the content of the squash's parent. */
async function seeingFrom<T>(
  git: Git,
  head: string | undefined,
  parent: string | undefined,
  work: (env: Env) => Promise<T>,
): Promise<T> {
  if (parent === undefined || parent === head) return await work({});
  const ref = SQUASH_VIEW + head;
  await moveRefs(git, [], "wt: squash", { marks: { [ref]: parent } });
  try {
    return await work({ GIT_REPLACE_REF_BASE: SQUASH_VIEW });
  } finally {
    await moveRefs(git, [{ ref, from: parent }], "wt: squash");
  }
}

/** The hooks work on the index file `index`. Returns the message as they left it. */
export function passGitHooks(
  repo: Repo,
  hooks: GitHooks,
  { worktree, index, parent, message }: { worktree: Worktree; index: string; parent?: string; message: string },
): Promise<string> {
  const file = join(repo.gitDirFor(worktree) ?? repo.commonDir, "COMMIT_EDITMSG");
  return seeingFrom(repo.git.at(worktree.path), worktree.head, parent, async (view) => {
    const run = async (name: string, ...args: string[]): Promise<void> => {
      const failure = await hooks.run(name, { args, env: { ...view, GIT_INDEX_FILE: index, GIT_EDITOR: ":" } });
      if (failure) throw rejected(failure);
    };
    await run("pre-commit");
    Deno.writeTextFileSync(file, tidied(message));
    await run("prepare-commit-msg", file, "message");
    await run("commit-msg", file);
    return Deno.readTextFileSync(file);
  });
}

/** Signed if git's config says so where `git` runs. */
export async function commitTree(
  repo: Repo,
  git: Git,
  tree: string,
  parents: string[],
  message: string,
): Promise<string> {
  if (message.trim() === "") throw rejected("The message is empty");
  const signs = repo.config.isTrue("extensions.worktreeconfig")
    ? await git.ask(["config", "--type=bool", "commit.gpgSign"]) === "true"
    : repo.config.isTrue("commit.gpgsign");
  const args = ["commit-tree", ...signs ? ["--gpg-sign"] : [], ...parents.flatMap((parent) => ["-p", parent]), tree];
  const { code, stdout, stderr } = await git.attempt(args, { input: message, mayLinger: signs });
  if (code !== 0) throw rejected(stderr.trim());
  return stdout.trim();
}
