import type { Session } from "../../config/session.ts";
import { isStale } from "../../git/registration.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { expectedFailure } from "../../system/errors.ts";
import type { Named } from "../../worktrees/names.ts";

/** For a branch without a worktree: the detached one that lies where `worktree-path` would put the branch's. */
export async function detachedInPlaceOf(session: Session, { worktree, branch }: Named): Promise<Worktree | undefined> {
  const { repo, config } = session;
  const detached = repo.worktrees.filter((each) => each.branch === undefined && !each.main && !isStale(each));
  if (worktree || branch === undefined || detached.length === 0) return undefined;
  const [{ worktreePathFor }, { approvedValue }] = await Promise.all([
    import("../../config/worktree_path.ts"),
    import("../../hooks/gate.ts"),
  ]);
  try {
    const template = await approvedValue(session, "worktree-path") ?? config.get("worktree-path");
    const expected = await worktreePathFor(repo, template, branch);
    return detached.find(({ path }) => path === expected);
  } catch (error) {
    // A template that gives no path is no reason to keep a branch.
    expectedFailure(error);
    return undefined;
  }
}
