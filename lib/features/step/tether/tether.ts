import type { Session } from "../../../config/session.ts";
import { sleep } from "../../../system/async.ts";
import { UsageError } from "../../../system/errors.ts";
import { lstat } from "../../../system/files.ts";
import { sendSignal, start } from "../../../system/process.ts";
import { listProcesses } from "../../../system/process_table.ts";
import { assertPresent, requireCurrent } from "../../../worktrees/names.ts";

const WATCH_MS = 200;
const GRACE_MS = 3000;
const POLL_MS = 50;

const STOPPING: readonly Deno.Signal[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];
const RELAYED: readonly Deno.Signal[] = [...STOPPING, "SIGUSR2", "SIGWINCH"];

/** Ends a process group: politely, then by force. */
async function endGroup(id: number): Promise<void> {
  if (!sendSignal(-id, "SIGTERM")) return;
  for (const deadline = Date.now() + GRACE_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    if (!(await listProcesses()).some(({ group }) => group === id)) return;
  }
  sendSignal(-id, "SIGKILL");
}

/** Passes wt's signals on to a group, which the terminal cannot reach. A second request to stop kills it. */
function relaySignals(id: number): Disposable {
  let requests = 0;
  const listeners = RELAYED.map((signal) => {
    const relay = (): void => void sendSignal(-id, STOPPING.includes(signal) && ++requests > 1 ? "SIGKILL" : signal);
    Deno.addSignalListener(signal, relay);
    return { signal, relay };
  });
  return { [Symbol.dispose]: () => listeners.forEach(({ signal, relay }) => Deno.removeSignalListener(signal, relay)) };
}

/** A folder that cannot be looked at any more, as on a lost mount, counts as gone. */
function isStillAt(path: string, { dev, ino }: Deno.FileInfo): boolean {
  try {
    const now = lstat(path);
    return now?.dev === dev && now.ino === ino;
  } catch {
    return false;
  }
}

/** Runs a command in a process group that ends with the current worktree. Returns the command's exit code. */
export async function tether(session: Session, words: readonly string[]): Promise<number> {
  const { repo, host } = session;
  const [first, ...rest] = words;
  if (!first?.trim()) throw new UsageError("There is no command to run", "Give one: `wt step tether -- npm run dev`.");
  const worktree = requireCurrent(session);
  assertPresent(session, worktree);
  // While the folder is held open, no new one at the same path can be given its inode.
  using folder = Deno.openSync(worktree.path);
  const identity = folder.statSync();
  host.signal?.throwIfAborted();
  const options = { cwd: repo.cwd, env: repo.env, inherit: "all", detached: true } as const;
  const child = rest.length === 0 ? start("sh", ["-c", "--", first], options) : start(first, rest, options);
  using _relay = relaySignals(child.pid);
  const vanished = Promise.withResolvers<"vanished">();
  const watch = setInterval(() => isStillAt(worktree.path, identity) || vanished.resolve("vanished"), WATCH_MS);
  const cause = await Promise.race([vanished.promise, child.status]);
  clearInterval(watch);
  await endGroup(child.pid);
  if (cause === "vanished") {
    host.report({ kind: "info", message: `Ended ${first}: the worktree at ${host.showPath(worktree.path)} is gone` });
  }
  return (await child.status).code;
}
