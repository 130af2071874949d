// Every command asks this first, so it loads nothing unless a command has died.
import type { Session } from "../config/session.ts";
import { namesIn } from "../system/files.ts";
import { lockState } from "../system/lock.ts";

/** Settles each record that was left halfway, and tells of it once. */
export async function mendInterrupted(session: Session): Promise<void> {
  const { repo } = session;
  for (const mark of namesIn(repo.statePath("adding")).map((name) => repo.statePath("adding", name))) {
    if (lockState(mark) === "free") await (await import("./half_made.ts")).finishAddition(repo, mark);
  }
  for (const id of namesIn(repo.statePath("running")).reverse()) {
    if (lockState(repo.statePath("running", id)) !== "free") continue;
    const summary = await (await import("./mend.ts")).mend(session, id);
    if (summary !== undefined) (session.interrupted ??= []).push(summary);
    session.current &&= repo.worktreeAt(session.current.path) ?? repo.worktreeAround(repo.cwd);
  }
}
