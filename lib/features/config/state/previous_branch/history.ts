import { HISTORY_KEY } from "../../../../git/branch_state.ts";
import type { Repo } from "../../../../git/repository.ts";

/** The worktree that the branch was left in, which would win over a branch that is set by hand. */
const PATH_KEY = `${HISTORY_KEY}-path`;

export async function forgetPreviousBranch(repo: Repo): Promise<void> {
  for (const key of [PATH_KEY, HISTORY_KEY]) await repo.config.unset(repo.git, key);
}

export async function setPreviousBranch(repo: Repo, branch: string): Promise<void> {
  await repo.config.unset(repo.git, PATH_KEY);
  await repo.config.set(repo.git, HISTORY_KEY, branch);
}
