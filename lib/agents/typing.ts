// Types a message into an agent, so that it can be taken for nothing else.
import { sleep } from "../system/async.ts";
import { WtError } from "../system/errors.ts";
import { basename } from "../system/path.ts";
import { type Env, run } from "../system/process.ts";
import { describeProcess, type ProcessDetails } from "../system/process_identity.ts";
import { type Pane, screenOf } from "./panes.ts";
import { PROGRAMS, showsQuestion } from "./programs.ts";
import { type AgentRecord, readRecords } from "./records.ts";

/** An Enter that follows a paste more closely is taken for a part of it. */
const PAUSE_BEFORE_ENTER_MS = 300;
/** How long a program may take to show a paste, and how often to look. */
const [ECHO_MS, CHARACTERS_PER_MS, LOOK_MS] = [2000, 20, 30];
const [RECEIPT_MS, MORE_ENTERS] = [3000, 3];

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
  const before = await screenOf(pane);
  // After a backslash, the built-in programs take Enter for a line break.
  const ending = PROGRAMS.has(program) && text.endsWith("\\") ? " " : "";
  await paste(pane, asMessage(program, asPlainText(text)) + ending, ["-p"]);
  // The pause counts from when the program has taken the paste in, which it shows by drawing it.
  const deadline = Date.now() + ECHO_MS + text.length / CHARACTERS_PER_MS;
  while (await screenOf(pane) === before && Date.now() < deadline) await sleep(LOOK_MS);
  await sleep(PAUSE_BEFORE_ENTER_MS);
  await check().catch((error) => {
    throw error instanceof WtError
      ? new WtError(`${error.message}. The text was pasted, but not submitted`, error.hint)
      : error;
  });
  await paste(pane, "\r", []);
}

/** Presses Enter again while an idle agent whose hooks work has not said that it got the text. A `/` command never says so. */
export async function ensureSubmitted({ id, program }: AgentRecord, pane: Pane, text: string, env: Env): Promise<void> {
  if (!PROGRAMS.get(program)?.missesEnter || text.trimStart().startsWith("/")) return;
  const isUnread = (): boolean => {
    const { heard, unread } = readRecords(env).find((each) => each.id === id) ?? {};
    return Boolean(heard && unread && unread.kind !== "queued");
  };
  for (let tries = 0; tries < MORE_ENTERS; tries++) {
    for (const deadline = Date.now() + RECEIPT_MS; isUnread() && Date.now() < deadline;) await sleep(LOOK_MS);
    const screen = await screenOf(pane);
    if (!screen || showsQuestion(program, screen) || !isUnread()) return;
    await paste(pane, "\r", []);
  }
}
