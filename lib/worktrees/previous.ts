// Where `-` leads. A name is enough, unless its branch has several worktrees.
import type { Session } from "../config/session.ts";
import { HISTORY_KEY } from "../git/branch_state.ts";
import { findDefaultBranch } from "../git/default_branch.ts";
import type { Repo } from "../git/repository.ts";
import { nameOf } from "../git/worktrees.ts";
import { expectedFailure } from "../system/errors.ts";

const PATH_KEY = "worktrunk.history-path";

function isShared({ worktrees }: Repo, branch: string | undefined): boolean {
  return worktrees.filter((worktree) => worktree.branch === branch).length > 1;
}

/** A branch, or the path of a worktree. */
export function previousName(repo: Repo): string | undefined {
  const [name, worktree] = [repo.config.get(HISTORY_KEY), repo.worktreeAt(repo.config.get(PATH_KEY) ?? "")];
  const needsPath = worktree && worktree.branch === name && (name === undefined || isShared(repo, name));
  return needsPath ? worktree.path : name;
}

export async function rememberPrevious({ repo, config, current, host }: Session): Promise<void> {
  const isTheirs = config.follows("state");
  if (!current && !(isTheirs && repo.isBare && repo.cwd === repo.path)) return;
  const name = !current ? await findDefaultBranch(repo) : isTheirs ? current.branch : nameOf(current);
  const path = name === undefined || isShared(repo, name) ? current?.path : undefined;
  try {
    for (const [key, value] of [[HISTORY_KEY, name], [PATH_KEY, path]] as const) {
      if (repo.config.get(key) === value) continue;
      await (value === undefined ? repo.config.unset(repo.git, key) : repo.config.set(repo.git, key, value));
    }
  } catch (error) {
    const message = `\`wt switch -\` will not lead back here: ${expectedFailure(error).message}`;
    host.report({ kind: "warning", message });
  }
}
