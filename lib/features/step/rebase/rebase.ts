import type { Session } from "../../../config/session.ts";
import { isAncestor } from "../../../git/refs.ts";
import { openBranchSource } from "../../../landing/source.ts";
import { journaled } from "../../../safety/operation.ts";
import { resolveRevision } from "../../../worktrees/names.ts";
import { rebaseOnto } from "./onto.ts";

/** How to rebase. */
export interface RebaseOptions {
  /** Any branch or commit. Default: the default branch. */
  target?: string;
}

/** What a rebase did. */
export interface RebaseResult {
  /** The branch. */
  branch: string;
  /** What it builds on now. */
  target: string;
  /** False if it did so already. */
  rebased: boolean;
  /** The branch's tip afterwards. */
  commit: string;
}

/** Rebases the current branch. A conflict leaves the rebase open. */
export async function rebase(session: Session, options: RebaseOptions = {}): Promise<RebaseResult> {
  const source = await openBranchSource(session, undefined);
  const onto = await resolveRevision(session, options.target ?? "^");
  const names = { branch: source.branch, target: onto.name };
  if (await isAncestor(source.git, onto.sha, source.head)) {
    session.host.report({ kind: "info", message: `${source.branch} is already up to date with ${onto.name}` });
    return { ...names, rebased: false, commit: source.head };
  }
  const commit = await journaled(
    session,
    `rebase ${source.branch} onto ${onto.name}`,
    (journal) => rebaseOnto(journal, source, onto),
  );
  return { ...names, rebased: true, commit };
}
