import type { Session } from "../../../config/session.ts";
import { isValidBranchName } from "../../../git/refs.ts";
import { WtError } from "../../../system/errors.ts";
import { isDirectory, realPath } from "../../../system/files.ts";
import type { Host } from "../../../system/host.ts";
import { resolve } from "../../../system/path.ts";
import { findRemoteBranch } from "../../../worktrees/destination.ts";
import { clearMarker } from "../../../worktrees/markers.ts";
import { remove } from "../../remove/remove.ts";
import { switchTo } from "../../switch/switch.ts";
import type { HookEvent } from "./hook_event.ts";

/** An agent approves nothing: every question is answered with no. Nor does any shell follow it. */
async function unattendedSession({ host, openSession }: HookEvent, cwd: string): Promise<Session> {
  const declining: Host = {
    report: (report) => host.report(report),
    showPath: (path) => host.showPath(path),
    signal: host.signal,
    sharesStderr: host.sharesStderr,
    commandLine: host.commandLine,
    confirm(): Promise<boolean> {
      host.report({ kind: "info", message: "To allow them, run `wt config approvals add` in a terminal" });
      return Promise.resolve(false);
    },
  };
  return { ...await openSession(cwd), host: declining };
}

export async function createWorktree(event: HookEvent): Promise<string> {
  const name = event.field("name");
  // Shortcuts and paths would lead into somebody else's worktree.
  if (name === "@" || !isValidBranchName(name)) {
    throw new WtError(`${JSON.stringify(name)} is not a valid branch name`, "Give the worktree another name.");
  }
  const session = await unattendedSession(event, event.field("cwd"));
  const { repo } = session;
  const known = (await repo.refs()).branch(name) ?? repo.worktreeOf(name) ?? await findRemoteBranch(repo, name);
  return (await switchTo(session, name, { create: !known, cd: false })).path;
}

export async function removeWorktree(event: HookEvent): Promise<void> {
  const cwd = event.field("cwd");
  const path = realPath(resolve(cwd, event.field("worktree_path")));
  const session = await unattendedSession(event, isDirectory(cwd) ? cwd : path);
  const { removed: [removed], refused: [refused] } = await remove(session, [path]);
  if (refused) throw refused.error;
  // SessionEnd can no longer find a branch that outlives its worktree.
  if (removed?.branch && removed.branch_outcome !== "deleted") await clearMarker(session.repo, removed.branch);
}
