import type { Session } from "../../../../config/session.ts";
import { identifyForge } from "../../../../forge/locate.ts";
import { NotARepository } from "../../../../git/discover.ts";
import { isValidBranchName } from "../../../../git/refs.ts";
import { expectedFailure, WtError } from "../../../../system/errors.ts";
import { isDirectory, isVacant, realPath } from "../../../../system/files.ts";
import type { Host } from "../../../../system/host.ts";
import { resolve } from "../../../../system/path.ts";
import { findRemoteBranch } from "../../../../worktrees/destination.ts";
import { remove } from "../../../remove/remove.ts";
import { switchTo } from "../../../switch/switch.ts";
import { requireText } from "../signals.ts";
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

/** Claude's shell may have left the repository that it was launched in. */
function sessionOfProject(event: HookEvent): Promise<Session> {
  const [cwd, project] = [requireText(event.fields, "cwd"), event.env.CLAUDE_PROJECT_DIR];
  return unattendedSession(event, project && !isDirectory(cwd) ? project : cwd).catch((error) => {
    if (project && error instanceof NotARepository) return unattendedSession(event, project);
    throw error;
  });
}

/** `claude --worktree '#7'` sends the name `pr-7`. */
async function requestNamed(session: Session, name: string): Promise<string | undefined> {
  const number = /^pr-([1-9]\d*)$/.exec(name)?.[1];
  const forge = number === undefined ? undefined : await identifyForge(session);
  return forge && `${forge.provider === "gitlab" ? "mr" : "pr"}:${number}`;
}

export async function createWorktree(event: HookEvent): Promise<string> {
  const name = requireText(event.fields, "name");
  // Shortcuts and paths would lead into somebody else's worktree.
  if (name === "@" || !isValidBranchName(name)) {
    throw new WtError(`${JSON.stringify(name)} is not a valid branch name`, "Give the worktree another name.");
  }
  const session = await sessionOfProject(event);
  const { repo } = session;
  const known = (await repo.refs()).branch(name) ?? repo.worktreeOf(name) ?? await findRemoteBranch(repo, name);
  const request = known ? undefined : await requestNamed(session, name);
  return (await switchTo(session, request ?? name, { create: !known && !request, cd: false })).path;
}

export async function removeWorktree(event: HookEvent): Promise<void> {
  const path = realPath(resolve(requireText(event.fields, "cwd"), requireText(event.fields, "worktree_path")));
  // Of a folder that is gone, git may still have a record.
  const session = isVacant(path)
    ? await sessionOfProject(event).catch((error) => void expectedFailure(error))
    : await unattendedSession(event, path);
  if (!session?.repo.worktrees.some((worktree) => worktree.path === path)) {
    if (isVacant(path)) return;
    throw new WtError(`${event.host.showPath(path)} is not a worktree`, "Delete it yourself if it is not needed.");
  }
  const { refused: [refused] } = await remove(session, [path]);
  if (refused) throw refused.error;
}

/** Removes a subagent's worktree, unless it holds changes or commits that the default branch lacks. */
export async function removeIfUntouched(event: HookEvent, path: string): Promise<void> {
  const session = await unattendedSession(event, path);
  if (!session.current?.branch?.startsWith("agent-")) return;
  const { removed: [planned] } = await remove(session, ["@"], { deleteBranch: true, dryRun: true });
  if (planned?.branch_outcome === "deleted") await remove(session, ["@"], { deleteBranch: true });
}
