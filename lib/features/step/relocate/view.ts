import type { Session } from "../../../config/session.ts";
import type { Cause } from "./plan.ts";
import type { NotRelocated, RelocateResult } from "./relocate.ts";

/** What Worktrunk finds wrong with a worktree itself, before it looks at any target. */
const OWN_FAULTS: readonly (Cause | undefined)[] = ["template_error", "locked", "uncommitted"];

/** Worktrunk gives the cause in a word, and calls one that waits for a blocked worktree blocked too. */
function worktrunkSkips(skipped: readonly NotRelocated[]): object[] {
  const isOwnFault = ({ code }: NotRelocated): boolean => OWN_FAULTS.includes(code);
  const told = skipped.filter(({ code }) => code !== "detached" && code !== "missing");
  const waits = ({ code, to }: NotRelocated): boolean =>
    code === "target_is_worktree" && told.some((other) => other.path === to && !isOwnFault(other));
  return told.toSorted((a, b) => Number(isOwnFault(b)) - Number(isOwnFault(a)))
    .map((skip) => ({ ...skip, reason: waits(skip) ? "target_blocked" : skip.code, message: skip.reason }));
}

/** The answer to `--format=json`. */
export function relocationJson({ repo, config }: Session, result: RelocateResult): object {
  const { relocated, skipped } = result;
  if (!config.follows("json-shapes")) return { ...result, entries: relocated };
  if (!result.dry_run) return { ...result, entries: relocated, skipped: worktrunkSkips(skipped) };
  // Worktrunk's plan has every misplaced worktree, whether it could move or not.
  const held = skipped.flatMap(({ branch, path, to }) => to === undefined ? [] : [{ branch, from: path, to }]);
  const entries = repo.worktrees.flatMap(({ path }) => [...relocated, ...held].filter(({ from }) => from === path));
  return { ...result, entries, skipped: worktrunkSkips(skipped.filter(({ to }) => to === undefined)) };
}
