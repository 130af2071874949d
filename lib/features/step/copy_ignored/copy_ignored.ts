import type { Session } from "../../../config/session.ts";
import { primaryWorktree } from "../../../git/default_branch.ts";
import { readFileVersions } from "../../../git/file_versions.ts";
import { nameOf, type Worktree } from "../../../git/worktrees.ts";
import type { PathEdit } from "../../../safety/steps/edit_request.ts";
import { WtError } from "../../../system/errors.ts";
import { plural, someOf } from "../../../system/text.ts";
import { assertPresent, requireWorktree } from "../../../worktrees/names.ts";
import { measure, type Volume } from "./measure.ts";
import { readIncludes } from "./patterns.ts";
import { type CopyPlan, planCopy } from "./plan.ts";
import { readSelection } from "./selection.ts";
import { transfer } from "./transfer.ts";

/** What to copy, and where. */
export interface CopyIgnoredOptions {
  /** The worktree to copy from. Default: the primary one. */
  from?: string;
  /** The worktree to copy to. Default: the current one. */
  to?: string;
  /** Replace files that exist, unless they are tracked. */
  force?: boolean;
  /** Copy nothing unless the source has a `.worktreeinclude`. */
  requireInclude?: boolean;
  /** Only report what would be copied. */
  dryRun?: boolean;
  /** Also count the bytes and the reflinks. */
  measured?: boolean;
}

/** What was copied or, in a dry run, would be. */
export interface CopyIgnoredResult extends Volume {
  outcome: "copied" | "planned" | "same_worktree";
  /** Why nothing was looked for. */
  reason?: "require-include-no-worktreeinclude";
  /** The source's path. */
  from: string;
  /** The destination's path. */
  to: string;
  /** Nothing was written. */
  dry_run: boolean;
  /** The ignored files and folders from which something was copied. Folders end in a slash. */
  entries: string[];
  /** The number of files and symlinks copied. */
  files: number;
  /** The number of files left alone because they exist. */
  kept: number;
  /** Paths that the destination tracks, or where it has something of another kind. */
  blocked: string[];
}

export interface CopyReport {
  result: CopyIgnoredResult;
  /** All that was chosen, even if the destination had it already. Only when Worktrunk is followed. */
  listed?: string[];
  /** The rest was copied, but something that was wanted could not be. */
  failure?: WtError;
}

/** A link may lead anywhere, so what belongs behind it is missing. Worktrunk also fails at a file for a folder. */
function failureOf({ config }: Session, { clashes }: CopyPlan): WtError | undefined {
  const paths = clashes.filter(({ isLink }) => isLink || config.follows("exit-codes")).map(({ path }) => path);
  if (paths.length === 0) return undefined;
  return new WtError(
    `Could not copy what the destination has as a link, or as another kind of file: ${someOf(paths)}`,
    "Move that away, or list it in step.copy-ignored.exclude.",
  );
}

async function findSource(session: Session, name: string | undefined): Promise<Worktree> {
  if (name !== undefined) return requireWorktree(session, name);
  const primary = await primaryWorktree(session.repo);
  if (!primary) throw new WtError("There is no primary worktree to copy from", "Name a worktree with --from.");
  assertPresent(session, primary);
  return primary;
}

/** In a bare repository's own folder, the primary worktree stands in for the current one. */
function findDestination(session: Session, name: string | undefined): Promise<Worktree> {
  const standsIn = name === undefined && !session.current && session.config.follows("exit-codes");
  return standsIn ? findSource(session, undefined) : requireWorktree(session, name);
}

/** Those that differ are kept for undo. */
async function replace(session: Session, copyFrom: string, worktree: Worktree, existing: string[]): Promise<void> {
  if (existing.length === 0) return;
  const { git } = session.repo;
  const [offered, found] = await Promise.all([
    readFileVersions(git, copyFrom, existing),
    readFileVersions(git, worktree.path, existing),
  ]);
  const paths = [...offered].flatMap(([path, { mode, sha, info }]): PathEdit[] => {
    const old = found.get(path);
    if (old?.sha === sha && old.info.mode === info.mode) return [];
    return [{ path, file: { from: old && { mode: old.mode, sha: old.sha }, to: { mode, sha }, copyFrom } }];
  });
  if (paths.length === 0) return;
  const summary = `replace ${plural(paths.length, "ignored file")} in ${nameOf(worktree)}`;
  const [{ journaled }, { edit }] = await Promise.all([
    import("../../../safety/operation.ts"),
    import("../../../safety/steps/edit.ts"),
  ]);
  await journaled(session, summary, (journal) => edit(journal, { reason: summary, worktrees: [{ worktree, paths }] }));
}

/** Copies what git ignores in one worktree to another. */
export async function copyIgnored(session: Session, options: CopyIgnoredOptions = {}): Promise<CopyReport> {
  const { repo, config, host } = session;
  const { force = false, dryRun = false } = options;
  config.assertValid();
  const from = (await findSource(session, options.from)).path;
  const destination = await findDestination(session, options.to);
  const to = destination.path;
  const nothing: CopyIgnoredResult = {
    outcome: dryRun ? "planned" : "copied",
    from,
    to,
    dry_run: dryRun,
    entries: [],
    files: 0,
    kept: 0,
    blocked: [],
    bytes: 0,
    reflinked: 0,
    written: 0,
  };
  if (from === to) {
    const hint = "Name another worktree with --from or --to.";
    host.report({ kind: "info", message: "Nothing to copy: the source is the destination", hint });
    return { result: { ...nothing, outcome: "same_worktree" } };
  }
  const includes = await readIncludes(session, from);
  if (!includes && options.requireInclude) {
    host.report({ kind: "info", message: `Nothing to copy: ${host.showPath(from)} has no .worktreeinclude` });
    return { result: { ...nothing, reason: "require-include-no-worktreeinclude" } };
  }

  host.report({ kind: "progress", message: "Looking for ignored files" });
  const route = { from, to, force };
  const selection = await readSelection(session, from, to, includes);
  const plan = await planCopy(route, selection, host.signal);
  const { entries, files, kept, blocked } = plan;
  if (blocked.length > 0) {
    const message = `Skipping what the destination tracks, or has as another kind of file: ${someOf(blocked)}`;
    host.report({ kind: "warning", message });
  }
  const summary = `${plural(files, "file")} from ${host.showPath(from)} to ${host.showPath(to)}`;
  const hint = kept > 0 ? `Kept ${plural(kept, "existing file")}; --force replaces them.` : undefined;
  if (entries.length === 0) {
    host.report({ kind: "info", message: "Nothing to copy", hint });
  } else if (dryRun) {
    for (const entry of entries) host.report({ kind: "plan", message: `Copy ${entry}` });
    host.report({ kind: "info", message: `Would copy ${summary}`, hint });
  } else {
    await transfer(route, plan, repo.env, host, () => replace(session, from, destination, plan.replaced));
    host.report({ kind: "success", message: `Copied ${summary}`, hint });
  }
  const volume = options.measured && !dryRun ? await measure(route, plan, repo.env) : {};
  return {
    result: { ...nothing, entries, files, kept, blocked, ...volume },
    listed: selection.listed,
    failure: dryRun ? undefined : failureOf(session, plan),
  };
}
