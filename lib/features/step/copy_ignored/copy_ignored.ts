import { brokenPatternLimit } from "../../../config/limits.ts";
import type { Session } from "../../../config/session.ts";
import { primaryWorktree } from "../../../git/default_branch.ts";
import { readFileVersions } from "../../../git/file_versions.ts";
import { nameOf, type Worktree } from "../../../git/worktrees.ts";
import type { PathEdit } from "../../../safety/steps/edit_request.ts";
import { WtError } from "../../../system/errors.ts";
import { readText } from "../../../system/files.ts";
import { join } from "../../../system/path.ts";
import { plural, someOf } from "../../../system/text.ts";
import { assertPresent, requireWorktree } from "../../../worktrees/names.ts";
import { planCopy } from "./plan.ts";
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
}

/** What was copied or, in a dry run, would be. */
export interface CopyIgnoredResult {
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

async function findSource(session: Session, name: string | undefined): Promise<Worktree> {
  if (name !== undefined) return requireWorktree(session, name);
  const primary = await primaryWorktree(session.repo);
  if (!primary) throw new WtError("There is no primary worktree to copy from", "Name a worktree with --from.");
  assertPresent(session, primary);
  return primary;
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
export async function copyIgnored(session: Session, options: CopyIgnoredOptions = {}): Promise<CopyIgnoredResult> {
  const { host } = session;
  const { force = false, dryRun = false } = options;
  session.config.assertValid();
  const from = (await findSource(session, options.from)).path;
  const destination = await requireWorktree(session, options.to);
  const to = destination.path;
  const nothing = { from, to, dry_run: dryRun, entries: [], files: 0, kept: 0, blocked: [] };
  if (from === to) {
    const hint = "Name another worktree with --from or --to.";
    host.report({ kind: "info", message: "Nothing to copy: the source is the destination", hint });
    return nothing;
  }
  const include = readText(join(from, ".worktreeinclude"));
  const broken = brokenPatternLimit([include ?? ""]);
  if (broken) throw new WtError(`${host.showPath(from)}/.worktreeinclude ${broken}`, "Simplify its patterns.");
  if (include === undefined && options.requireInclude) {
    host.report({ kind: "info", message: `Nothing to copy: ${host.showPath(from)} has no .worktreeinclude` });
    return nothing;
  }

  host.report({ kind: "progress", message: "Looking for ignored files" });
  const route = { from, to, force };
  const plan = await planCopy(route, await readSelection(session, from, to, include), host.signal);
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
    await transfer(route, plan, session.repo.env, host, () => replace(session, from, destination, plan.replaced));
    host.report({ kind: "success", message: `Copied ${summary}`, hint });
  }
  return { ...nothing, entries, files, kept, blocked };
}
