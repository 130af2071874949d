import type { Session } from "../../../config/session.ts";
import { mergeBase } from "../../../git/refs.ts";
import { openSource } from "../../../landing/source.ts";
import { forkPoint } from "../../../landing/target.ts";
import { journaled } from "../../../safety/operation.ts";
import { noCommitsYet, resolveRevision } from "../../../worktrees/names.ts";
import { rebaseOnto, sparingPublished } from "./onto.ts";

/** How to rebase. */
export interface RebaseOptions {
  /** Any branch or commit. Default: the default branch. */
  target?: string;
}

/** What a rebase did. */
export interface RebaseResult {
  /** The branch, or `HEAD` when detached. */
  branch: string;
  /** What it builds on now. */
  target: string;
  /** False if it did so already. */
  rebased: boolean;
  /** The branch's tip afterwards. */
  commit: string;
  /** `fast_forwarded` means that it had no commits of its own. */
  outcome: "up_to_date" | "fast_forwarded" | "rebased";
}

/** Rebases the current branch, which leaves it without merge commits. A conflict leaves the rebase open. */
export async function rebase(session: Session, options: RebaseOptions = {}): Promise<RebaseResult> {
  const opened = await openSource(session, undefined);
  const { branch = "HEAD", head } = opened.worktree;
  if (head === undefined) throw noCommitsYet(branch);
  const source = { ...opened, branch, head };
  const onto = await sparingPublished(session, source, await resolveRevision(session, options.target ?? "^"));
  const names = { branch: source.branch, target: onto.name };
  const base = await mergeBase(source.git, onto.sha, source.head);
  if (base === undefined && session.config.follows("exit-codes")) {
    await forkPoint(session, source, { ...onto, branch: onto.name });
  }
  const summary = `rebase ${source.branch} onto ${onto.name}`;
  const commit = await journaled(session, summary, (journal) => rebaseOnto(journal, source, onto, { flattens: true }));
  const rebased = commit !== source.head;
  if (!rebased) {
    session.host.report({ kind: "info", message: `${source.branch} is already up to date with ${onto.name}` });
  }
  return {
    ...names,
    rebased,
    commit,
    outcome: !rebased ? "up_to_date" : base === source.head ? "fast_forwarded" : "rebased",
  };
}
