// Which branches a merge of several takes, and in which order.
import { assertNoAgentAtWork } from "../../agents/guard.ts";
import type { Session } from "../../config/session.ts";
import { findDefaultBranch } from "../../git/default_branch.ts";
import { tipsMergedInto } from "../../git/merged.ts";
import { baseOf } from "../../git/stacks/stack.ts";
import type { Target } from "../../landing/target.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { requireWorktree, withPrefix } from "../../worktrees/names.ts";
import { findConflicts } from "../conflicts/conflicts.ts";

export interface Entrant {
  branch: string;
  /** The others that it builds on, whose commits would land with it. */
  bases: string[];
  /** Why it is passed over, where it was not asked for by name. */
  busy?: WtError;
  /** What it is expected to conflict with: the target, or an earlier entrant. */
  rivals: string[];
}

async function branchNamed(session: Session, name: string, target: Target): Promise<string> {
  const { branch } = await requireWorktree(session, await withPrefix(session, name));
  if (branch !== undefined && branch !== target.branch) return branch;
  throw new WtError(`${name} is ${branch ? "the target itself" : "detached"}, so nothing was merged`, "Leave it out.");
}

/** `among` all have work of their own. */
async function basesOf({ repo }: Session, branch: string, among: readonly string[]): Promise<string[]> {
  const refs = await repo.refs();
  const tip = (name: string): string | undefined => refs.branch(name)?.sha;
  const merged = await tipsMergedInto(repo, tip(branch) ?? "");
  return among.filter((other) =>
    other === baseOf(repo, branch) || (tip(other) !== tip(branch) && merged.has(tip(other) ?? ""))
  );
}

/** Without `names`, every worktree that has something to land. */
export async function lineUp(session: Session, target: Target, names?: readonly string[]): Promise<Entrant[]> {
  const { repo, host } = session;
  const named = names && [...new Set(await Promise.all(names.map((name) => branchNamed(session, name, target))))];
  const { order, pairs, unchecked } = await findConflicts(session, { branches: named, target: target.branch });
  for (const { name, reason, hint } of unchecked) host.report({ kind: "warning", message: `${name}: ${reason}`, hint });
  const trunk = await findDefaultBranch(repo);
  const withWork = order.filter((name) => named ? named.includes(name) : name !== trunk && repo.worktreeOf(name));
  const branches = [...new Set([...withWork, ...named ?? []])];
  // One whose work is all uncommitted has a tip that the target has too.
  const inTarget = await tipsMergedInto(repo, target.sha);
  const committed = withWork.filter((branch) => !inTarget.has(repo.worktreeOf(branch)?.head ?? target.sha));
  return await Promise.all(branches.map(async (branch, position): Promise<Entrant> => {
    const [worktree, earlier] = [repo.worktreeOf(branch), [target.branch, ...branches.slice(0, position)]];
    const clashes = pairs.filter(({ a, b, status }) => status === "conflict" && (a === branch || b === branch));
    return {
      branch,
      bases: await basesOf(session, branch, committed),
      busy: named || !worktree
        ? undefined
        : await assertNoAgentAtWork(repo, worktree).then(() => undefined, expectedFailure),
      rivals: earlier.filter((other) => clashes.some(({ a, b }) => a === other || b === other)),
    };
  }));
}
