// Types a message into an agent, so that it can be taken for nothing else.
import { sleep } from "../system/async.ts";
import { WtError } from "../system/errors.ts";
import { basename } from "../system/path.ts";
import { type Env, run } from "../system/process.ts";
import { describeProcess, type ProcessDetails } from "../system/process_identity.ts";
import type { Pane } from "./panes.ts";
import { PROGRAMS } from "./programs.ts";
import type { AgentRecord } from "./records.ts";

/** An Enter that follows a paste more closely is taken for a part of it. */
const PAUSE_BEFORE_ENTER_MS = 300;

const SHELL = /^-?((ba|z|da|k|o|y|t?c)?sh|fish|nu|pwsh|elvish|xonsh)$/;

export function isInteractiveShell(process: ProcessDetails | undefined): boolean {
  const [program = "", ...args] = process?.args ?? [];
  const words = args.filter((_, index) => !/^--(rcfile|init-file)$/.test(args[index - 1] ?? ""));
  return SHELL.test(basename(program)) && words.every((word) => word.startsWith("-"));
}

/** Whether a program reads the terminal key by key. Otherwise text waits there for whatever reads it next. */
export async function readsKeys({ tty }: Pane, env: Env): Promise<boolean> {
  const { stdout } = await run("stty", [Deno.build.os === "linux" ? "-F" : "-f", tty, "-a"], { cwd: "/", env });
  return /-icanon\b/.test(stdout);
}

/** Whether what is typed in the pane goes to the agent, and not to a shell around it or after it. */
export async function hasKeyboard({ process, runner }: AgentRecord, pane: Pane, env: Env): Promise<boolean> {
  const agent = await describeProcess((process ?? runner)?.pid ?? 0);
  const front = await describeProcess((await describeProcess(pane.pid))?.terminalGroup ?? 0);
  if (!agent || isInteractiveShell(front)) return false;
  return runner !== undefined || (agent.group === agent.terminalGroup && await readsKeys(pane, env));
}

/** A control character could end the paste or act as a key, so it becomes its picture, such as ␛. */
export function asPlainText(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(
    /[\x00-\x08\x0b-\x1f]/g,
    (character) => String.fromCharCode(0x2400 + character.charCodeAt(0)),
  ).replace(/[\x7f-\x9f]/g, "\ufffd");
}

/** The built-in programs run a line that begins with `!` in a shell, unless something invisible comes first. */
export function asMessage(program: string, text: string): string {
  return PROGRAMS.has(program) && text.trimStart().startsWith("!") ? `\u2060${text}` : text;
}

/** Unlike keys, a paste passes by copy mode and synchronised panes. */
async function paste({ tmux, id }: Pane, text: string, flags: string[]): Promise<void> {
  const buffer = `wt-${Deno.pid}-${id.slice(1)}`;
  await tmux.text(
    ["load-buffer", "-b", buffer, "-", ";", "paste-buffer", "-dr", ...flags, "-b", buffer, "-t", id],
    text,
  );
}

/** `check` throws if the text must not be typed. It is asked again before Enter, which alone could answer a question. */
export async function typeMessage(
  pane: Pane,
  program: string,
  text: string,
  check: () => Promise<void>,
): Promise<void> {
  await paste(pane, asMessage(program, asPlainText(text)), ["-p"]);
  await sleep(PAUSE_BEFORE_ENTER_MS);
  await check().catch((error) => {
    throw error instanceof WtError
      ? new WtError(`${error.message}. The text was pasted, but not submitted`, error.hint)
      : error;
  });
  await paste(pane, "\r", []);
}
