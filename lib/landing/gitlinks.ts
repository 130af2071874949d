import type { PathChange } from "../git/diff.ts";
import type { Git } from "../git/git.ts";
import { GITLINK_MODE } from "../git/status.ts";
import { WtError } from "../system/errors.ts";
import { someOf } from "../system/text.ts";

/** Of a repository that is no submodule, git would record one commit's name, and none of its files. */
export async function assertNoBareGitlinks(git: Git, tree: string, changes: readonly PathChange[]): Promise<void> {
  const added = changes.filter(({ from, to }) => to?.mode === GITLINK_MODE && from?.mode !== GITLINK_MODE);
  if (added.length === 0) return;
  const args = ["config", "-z", "--blob", `${tree}:.gitmodules`, "--get-regexp", "^submodule\\..*\\.path$"];
  const listed = (await git.attempt(args)).stdout.split("\0").map((entry) => entry.slice(entry.indexOf("\n") + 1));
  const bare = added.map(({ path }) => path).filter((path) => !listed.includes(path));
  if (bare.length === 0) return;
  throw new WtError(
    `A repository of its own would be committed without its files: ${someOf(bare)}`,
    "Ignore it, make it a submodule with `git submodule add`, or move its .git away. If it is tracked already, `git rm --cached` it first.",
  );
}
