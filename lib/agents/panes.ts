import type { Env } from "../system/process.ts";
import { ancestry, isRunning } from "../system/process_identity.ts";
import type { AgentRecord } from "./records.ts";
import { Tmux } from "./tmux.ts";

export interface Pane {
  tmux: Tmux;
  id: string;
  /** The process that tmux started in it. */
  pid: number;
  tty: string;
}

/** The pane that an agent runs in, or that wt opened for it. A later server gives the same ids to other panes. */
export async function paneOf({ pane, runner, process }: AgentRecord, env: Env): Promise<Pane | undefined> {
  if (!pane || !/^%\d+$/.test(pane.pane)) return undefined;
  const tmux = new Tmux(env, pane.socket);
  const answer = await tmux.attempt([
    "display-message",
    "-p",
    "-t",
    pane.pane,
    "#{pane_id} #{pane_pid} #{pane_dead} #{pane_tty}",
  ]);
  const [id, pid, dead, tty = ""] = answer?.trim().split(" ") ?? [];
  if (id !== pane.pane) return undefined;
  const isOurs = runner
    ? runner.pid === Number(pid) && (dead === "1" || await isRunning(runner))
    : process && await isRunning(process) && (await ancestry(process.pid)).some((above) => above.pid === Number(pid));
  return isOurs ? { tmux, id, pid: Number(pid), tty } : undefined;
}

/** Its text, with wrapped lines joined. */
export function screenOf(
  { tmux, id }: Pick<Pane, "tmux" | "id">,
  withHistory: boolean = false,
): Promise<string | undefined> {
  return tmux.attempt(["capture-pane", "-p", "-J", "-t", id, ...withHistory ? ["-S", "-"] : []]);
}

/** Only one that wt opened: any other also holds the user's shell. */
export async function closePane(record: AgentRecord, env: Env): Promise<void> {
  const pane = record.runner && await paneOf(record, env);
  await pane?.tmux.attempt(["kill-pane", "-t", pane.id]);
}
