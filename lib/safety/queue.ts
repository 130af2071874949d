// Whatever moves a branch and its worktree takes its turn here, on a lock that dies with its holder.
import type { Session } from "../config/session.ts";
import { safeFileName } from "../config/template/filters.ts";
import { shortName } from "../git/refs.ts";
import { readText, removeTree } from "../system/files.ts";
import { acquireInOrder, lockState } from "../system/lock.ts";
import { mendInterrupted } from "./interrupted.ts";

const LONGEST_STEM = 150;

function holderOf(path: string): { pid: number; doing: string } {
  const [, pid, doing = ""] = /^(\d+) (.*)\n/s.exec(readText(`${path}.holder`) ?? "") ?? [];
  return { pid: Number(pid), doing };
}

function lockPath({ repo }: Session, ref: string): string {
  return repo.statePath("queue", `${safeFileName(shortName(ref).slice(-LONGEST_STEM))}.lock`);
}

/** Whether this wt was started, through a hook, by the one whose turn it is. */
export async function isCallersTurn(session: Session, ref: string): Promise<boolean> {
  const path = lockPath(session, ref);
  if (lockState(path) !== "held") return false;
  const { isCalledBy } = await import("../system/process_table.ts");
  return isCalledBy(holderOf(path).pid);
}

async function takeTurn(session: Session, ref: string, doing: string): Promise<Disposable | undefined> {
  // It would otherwise wait for the merge that is waiting for it.
  if (await isCallersTurn(session, ref)) return undefined;
  const { host } = session;
  const path = lockPath(session, ref);
  let announced: number | undefined;
  const lock = await acquireInOrder(path, {
    signal: host.signal,
    onWait(): void {
      const holder = holderOf(path);
      if (!holder.pid || holder.pid === announced) return;
      // Only the first is worth a lasting line.
      const kind = announced === undefined ? "info" : "progress";
      host.report({ kind, message: `Waiting for the ${holder.doing} (process ${announced = holder.pid})` });
    },
  });
  try {
    Deno.writeTextFileSync(`${path}.holder`, `${Deno.pid} ${doing}\n`);
  } catch (error) {
    lock.close();
    throw error;
  }
  return {
    [Symbol.dispose](): void {
      using _lock = lock;
      // Left behind, the name would pass for the next holder's until that one has written its own.
      removeTree(`${path}.holder`);
    },
  };
}

/** Runs `work` while no other wt lands on these refs. `doing` is what those who wait are told. */
export async function inQueues<T>(
  session: Session,
  refs: readonly string[],
  doing: string,
  work: () => Promise<T>,
): Promise<T> {
  // Always in the same order, so that two callers cannot each hold what the other waits for.
  const [first, ...rest] = refs.toSorted();
  if (first === undefined) return work();
  using _turn = await takeTurn(session, first, doing);
  // The one whose turn it was may have died in it.
  await mendInterrupted(session);
  return await inQueues(session, rest, doing, work);
}
