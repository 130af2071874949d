// The only code that starts tmux. Users' text reaches it on stdin, never as an argument, which tmux would interpret.
import { WtError } from "../system/errors.ts";
import { type Env, run, runBounded, withoutVariables } from "../system/process.ts";
import { findProgram } from "../system/programs.ts";

const TIMEOUT_MS = 20_000;

export class Tmux {
  /** `socket` is a path or a name. Without one, tmux chooses as it does for the user. */
  constructor(private readonly env: Env, private readonly socket?: string, private readonly cwd: string = "/") {}

  get isInstalled(): boolean {
    return findProgram("tmux", this.env) !== undefined;
  }

  private get options(): string[] {
    return ["-u", ...this.socket ? [this.socket.includes("/") ? "-S" : "-L", this.socket] : []];
  }

  async text(args: string[], input?: string): Promise<string> {
    const { env, cwd } = this;
    const result = await runBounded("tmux", [...this.options, ...args], { cwd, env, input, timeoutMs: TIMEOUT_MS });
    // It also exits with 0 when it could not make its socket.
    if (result?.code === 0 && (result.stdout !== "" || result.stderr === "")) return result.stdout;
    throw new WtError(
      `tmux ${args[0]} failed: ${result?.stderr.trim() ?? "it did not answer"}`,
      "Check that `tmux` itself works, and WT_TMUX_SOCKET if it is set.",
    );
  }

  /** `undefined` when the server or the target is gone. */
  attempt(args: string[]): Promise<string | undefined> {
    return this.text(args).catch((error) => {
      if (error instanceof WtError) return undefined;
      throw error;
    });
  }

  /** Hands the terminal to tmux until the user detaches. */
  async attach(target: string): Promise<number> {
    const env = withoutVariables(this.env, ["TMUX"]);
    const args = [...this.options, "attach-session", "-t", target];
    return (await run("tmux", args, { cwd: this.cwd, env, inherit: "all" })).code;
  }
}

/** The socket of the server that this process runs in. */
export function surroundingSocket(env: Env): string | undefined {
  return env.TMUX?.replace(/(,[^,]*){2}$/, "") || undefined;
}
