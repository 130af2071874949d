import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, type Options, quote, type Sandbox } from "./sandbox.ts";

let terminals = 0;

/** A program on a real terminal: one tmux server of its own, whose socket is in the sandbox. Needs `tmux`. */
export class Terminal {
  private readonly socket: string;

  private constructor(private readonly box: Sandbox) {
    this.socket = join(box.root, `tmux-${terminals++}`);
  }

  /** Use as `await using terminal = await Terminal.start(...)`. The screen stays readable after the program ends. */
  static async start(
    box: Sandbox,
    command: string[],
    options: Omit<Options, "input"> & { columns?: number; rows?: number } = {},
  ) {
    const terminal = new Terminal(box);
    const settings = [["remain-on-exit", "on"], ["status", "off"], ["escape-time", "0"]];
    await terminal.tmux([
      ...settings.flatMap((setting) => ["set", "-g", ...setting, ";"]),
      ...["new-session", "-d", "-x", `${options.columns ?? 100}`, "-y", `${options.rows ?? 30}`],
      // tmux would hand a lone word to a shell.
      ...["env", ...command.map(literal)],
    ], { cwd: box.repo, ...options });
    return terminal;
  }

  private async tmux(args: string[], options: Options = {}) {
    const result = await this.box.run("tmux", ["-u", "-f", "/dev/null", "-S", this.socket, ...args], {
      cwd: this.box.root,
      ...options,
    });
    assert.equal(result.code, 0, `tmux ${args.join(" ")} failed:\n${result.stderr}`);
    return result.stdout;
  }

  /** Presses keys, by tmux's names: `Enter`, `Escape`, `Down`, `Tab`, `C-c`, `M-x`. */
  async press(...keys: string[]) {
    await this.tmux(["send-keys", "--", ...keys]);
  }

  async type(text: string) {
    await this.tmux(["send-keys", "-l", "--", literal(text)]);
  }

  /** Types a line and presses Enter. */
  async enter(line: string) {
    await this.type(line);
    await this.press("Enter");
  }

  /** What is shown, with wrapped lines joined; `colors` keeps the escape codes, `history` what has scrolled away. */
  async screen(options: { colors?: boolean; history?: boolean } = {}) {
    const flags = [...options.colors ? ["-e"] : [], ...options.history ? ["-S", "-"] : []];
    return (await this.tmux(["capture-pane", "-p", "-J", ...flags])).replace(/ +$/gm, "").trimEnd();
  }

  /** Waits until the screen shows something, and returns the screen. */
  async waitFor(expected: string | RegExp | ((screen: string) => boolean)) {
    const matches = typeof expected === "function"
      ? expected
      : (screen: string) => typeof expected === "string" ? screen.includes(expected) : expected.test(screen);
    let screen = "";
    await eventually(`the screen shows ${expected}`, async () => matches(screen = await this.screen()))
      .catch((error) => assert.fail(`${error.message}\n${screen}`));
    return screen;
  }

  /** From now on, appends every byte that the terminal receives to a file. */
  async record(path: string) {
    await this.tmux(["pipe-pane", `cat >>${quote(path)}`]);
  }

  async resize(columns: number, rows: number) {
    await this.tmux(["resize-window", "-x", `${columns}`, "-y", `${rows}`]);
  }

  /** One of tmux's facts about the terminal, such as `alternate_on`, `cursor_flag` or `pane_pid`. */
  async fact(name: string) {
    return (await this.tmux(["display-message", "-p", `#{${name}}`])).trim();
  }

  /** Waits for the program to exit, and returns its code as a shell would. */
  async exitCode() {
    const server = Number(await this.fact("pid"));
    return Number(
      await eventually("the program exits", async () => {
        // tmux sometimes misses the signal that tells it to collect the code.
        Deno.kill(server, "SIGCHLD");
        const signal = Number(await this.fact("pane_dead_signal"));
        return signal ? String(128 + signal) : this.fact("pane_dead_status");
      }),
    );
  }

  /** Ends this terminal's own server, which hangs up on the program. */
  async dispose() {
    await this.box.run("tmux", ["-S", this.socket, "kill-server"], { cwd: this.box.root });
  }

  [Symbol.asyncDispose]() {
    return this.dispose();
  }
}

/** To tmux, a final semicolon separates commands. */
function literal(word: string) {
  return word.replace(/;$/, "\\;");
}
