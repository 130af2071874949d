import type { Config } from "../../../config/config.ts";
import { sleep } from "../../../system/async.ts";
import { expectedFailure, UsageError, WtError } from "../../../system/errors.ts";
import { lstat } from "../../../system/files.ts";
import type { Host } from "../../../system/host.ts";
import { isWindows } from "../../../system/path.ts";
import { type Env, sendSignal, start } from "../../../system/process.ts";
import { listProcesses } from "../../../system/process_table.ts";
import { offerTethered } from "../../../system/windows/groups.ts";

const WATCH_MS = 200;
const GRACE_MS = 3000;
const POLL_MS = 50;

const STOPPING: readonly Deno.Signal[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];
const RELAYED: readonly Deno.Signal[] = isWindows ? ["SIGINT", "SIGBREAK"] : [...STOPPING, "SIGUSR2", "SIGWINCH"];

export interface Place {
  cwd: string;
  env: Env;
  /** The folder whose end is the command's: the worktree or, outside one, `cwd`. */
  root: string;
}

/** Ends a process group: politely, then by force. */
async function endGroup(id: number): Promise<void> {
  if (!sendSignal(-id, "SIGTERM")) return;
  for (const deadline = Date.now() + GRACE_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    if (!(await listProcesses()).some(({ group }) => group === id)) return;
  }
  sendSignal(-id, "SIGKILL");
}

/** Passes wt's signals on to a group, which the terminal cannot reach. A second request to stop kills it. */
function relaySignals(id: number): Disposable & { wasAskedToStop(): boolean } {
  let requests = 0;
  const listeners = RELAYED.map((signal) => {
    const relay = (): void => void sendSignal(-id, STOPPING.includes(signal) && ++requests > 1 ? "SIGKILL" : signal);
    Deno.addSignalListener(signal, relay);
    return { signal, relay };
  });
  return {
    wasAskedToStop: () => requests > 0,
    [Symbol.dispose]: () => listeners.forEach(({ signal, relay }) => Deno.removeSignalListener(signal, relay)),
  };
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

function launch(config: Config, { cwd, env }: Place, program: string, args: string[]): Deno.ChildProcess {
  const options = { cwd, env, inherit: "all", detached: true } as const;
  if (args.length === 0 && !config.follows("programs")) return start("sh", ["-c", "--", program], options);
  try {
    return start(program, args, options);
  } catch (error) {
    const { message, hint } = expectedFailure(error);
    throw config.follows("exit-codes") ? new WtError(message, hint) : error;
  }
}

/** Runs a command in a process group that ends with its folder. Returns the command's exit code. */
export async function tether(host: Host, config: Config, place: Place, words: readonly string[]): Promise<number> {
  const { root } = place;
  const [first, ...rest] = words;
  if (!first?.trim()) throw new UsageError("There is no command to run", "Give one: `wt step tether -- npm run dev`.");
  // While the folder is held open, no new one at the same path can be given its inode.
  using folder = isWindows ? undefined : Deno.openSync(root);
  const identity = folder?.statSync() ?? Deno.lstatSync(root);
  host.signal?.throwIfAborted();
  const child = launch(config, place, first, rest);
  if (isWindows) {
    // There the folder cannot go first. Whoever wants to move it finds this process in it, and ends the command.
    Deno.chdir(root);
    offerTethered(child.pid);
  }
  using relay = relaySignals(child.pid);
  const vanished = Promise.withResolvers<"vanished">();
  const watch = setInterval(() => isStillAt(root, identity) || vanished.resolve("vanished"), WATCH_MS);
  const cause = await Promise.race([vanished.promise, child.status]);
  clearInterval(watch);
  await endGroup(child.pid);
  if (cause === "vanished") {
    host.report({ kind: "info", message: `Ended ${first}: ${host.showPath(root)} is gone` });
  }
  const { code } = await child.status;
  // Worktrunk succeeds however the command ends.
  return config.follows("exit-codes") && !relay.wasAskedToStop() ? 0 : code;
}
