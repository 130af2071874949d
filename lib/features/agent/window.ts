import type { PaneAddress } from "../../agents/records.ts";
import { surroundingSocket, Tmux } from "../../agents/tmux.ts";
import type { Repo } from "../../git/repository.ts";
import { WtError } from "../../system/errors.ts";
import { isWindows } from "../../system/path.ts";
import { withoutCallersMarks } from "./runner.ts";

/** Until someone attaches. tmux's own 80 by 24 would leave little to read. */
const DETACHED_SIZE = ["-x", "140", "-y", "50"];

/** tmux expands `#` in a name, even into commands. */
function tmuxName(text: string): string {
  return text.replace(/[^\p{L}\p{N}_/-]/gu, "_").replace(/^-|^$/, "_");
}

export function tmuxFor({ env, path }: Repo): Tmux {
  const tmux = new Tmux(withoutCallersMarks(env), env.WT_TMUX_SOCKET || undefined, path);
  if (isWindows) {
    throw new WtError(
      "Agents run in tmux, which Windows does not have",
      "Run one in this terminal with `wt create <words> -x claude`, or use wt in WSL.",
    );
  }
  if (tmux.isInstalled) return tmux;
  throw new WtError(
    "Agents run in tmux, which is not on PATH",
    "Install it, as with `apt install tmux` or `brew install tmux`. Or run one in this terminal: `wt create <words> -x claude`.",
  );
}

async function currentSession(tmux: Tmux, { env }: Repo): Promise<string | undefined> {
  if (!env.TMUX || !/^%\d+$/.test(env.TMUX_PANE ?? "")) return undefined;
  const answer = await tmux.attempt([
    "display-message",
    "-p",
    "-t",
    env.TMUX_PANE ?? "",
    "#{session_id} #{socket_path}",
  ]);
  const [, session, socket] = /^(\$\d+) (.*)\n/s.exec(answer ?? "") ?? [];
  return socket === surroundingSocket(env) ? session : undefined;
}

/** Opens a window without going there: in the current session, or else in the repository's. */
export async function openWindow(repo: Repo, name: string, command: string[]): Promise<PaneAddress & { pid: number }> {
  const tmux = tmuxFor(repo);
  const window = ["-d", "-n", tmuxName(name), "-P", "-F", "#{pane_id} #{pane_pid} #{socket_path}", ...command];
  const session = tmuxName(repo.name);
  const inSession = ["new-window", "-t", `${await currentSession(tmux, repo) ?? `=${session}`}:`, ...window];
  const open = async (): Promise<string> =>
    await tmux.attempt(inSession) ?? await tmux.text(["new-session", "-s", session, ...DETACHED_SIZE, ...window]);
  // A server whose last window has just closed may still take the call, and then exit.
  const [, pane = "", pid, socket = ""] = /^(%\d+) (\d+) (.*)\n/s.exec(await open().catch(open)) ?? [];
  return { pane, pid: Number(pid), socket };
}
