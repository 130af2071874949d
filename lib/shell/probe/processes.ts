import { sleep } from "../../system/async.ts";
import { WtError } from "../../system/errors.ts";
import { isDirectory, readText } from "../../system/files.ts";
import { isWindows, join } from "../../system/path.ts";
import { type Invocation, sendSignal } from "../../system/process.ts";
import { descendants, listProcesses, startedWith } from "../../system/process_table.ts";
import { onPseudoTerminal, terminalAnswers } from "../../system/pseudo_terminal.ts";
import { formGroup } from "../../system/windows/groups.ts";

/** Holds the folder for a probe's answers. Being inherited, it also marks every process that the probe started. */
export const FOLDER_VARIABLE: string = "WORKTRUNK_PROBE_FOLDER";

const MOST_SWEEPS = 20;
const SWEEP_PAUSE_MS = 10;
const WATCH_PAUSE_MS = 400;
const KEPT_OUTPUT = 16_000;

/** A background job may have a process group of its own, or even a session. */
async function endEverything(groups: number[], folder: string): Promise<void> {
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const processes = await listProcesses();
    const marked = await startedWith(processes, FOLDER_VARIABLE, folder);
    const ours = processes.filter((process) => groups.includes(process.group) || marked.includes(process))
      .flatMap((process) => [process, ...descendants(processes, process.pid)]);
    for (const group of groups) sendSignal(-group, "SIGKILL");
    if (ours.length === 0) return;
    for (const { pid } of ours) sendSignal(pid, "SIGKILL");
    await sleep(SWEEP_PAUSE_MS);
  }
}

export interface Launch extends Invocation {
  /** Text to type once the session has printed `prompt`. */
  typing?: { prompt: string; text: string };
  /** Whether a process of this name, in the place of the one started, means that no answer will come. */
  isSuccessor?(name: string): boolean;
}

export interface Limits {
  timeoutMs: number;
  signal?: AbortSignal;
}

export interface Outcome {
  timedOut: boolean;
  /** The program that a start-up file put in the shell's place. */
  successor?: string;
  onTerminal: boolean;
  /** The end of what was printed. */
  output: string;
}

/** Nothing else is ever typed: it could reach a program that a start-up file runs, or answer its question. */
async function playTerminal(child: Deno.ChildProcess, typing: Launch["typing"], outcome: Outcome): Promise<void> {
  const keyboard = child.stdin.getWriter();
  let typed = false;
  for await (const chunk of child.stdout.pipeThrough(new TextDecoderStream())) {
    let keys = terminalAnswers(chunk);
    // What follows the typing is only its echo.
    if (!typed) outcome.output = (outcome.output + chunk).slice(-KEPT_OUTPUT);
    if (typing && !typed && outcome.output.includes(typing.prompt)) {
      outcome.output = outcome.output.slice(0, outcome.output.indexOf(typing.prompt));
      keys += typing.text;
      typed = true;
    }
    // A shell may exit without reading; its missing answers then tell the story.
    if (keys) keyboard.write(new TextEncoder().encode(keys)).catch(() => {});
  }
  await keyboard.close().catch(() => {});
}

async function keepErrors(child: Deno.ChildProcess, outcome: Outcome): Promise<void> {
  for await (const chunk of child.stderr.pipeThrough(new TextDecoderStream())) {
    outcome.output = (outcome.output + chunk).slice(-KEPT_OUTPUT);
  }
}

/** A wrapper script also has another name for a moment, so a successor counts once it is seen twice. */
function watchForSuccessor({ isSuccessor }: Launch, pidFile: string, found: (name: string) => void): () => void {
  let seen: string | undefined;
  const timer = isSuccessor && setInterval(async () => {
    const pid = Number(readText(pidFile));
    const name = (await listProcesses()).find((process) => process.pid === pid)?.name;
    if (name && name === seen && isSuccessor(name)) found(name);
    seen = name;
  }, WATCH_PAUSE_MS);
  return (): void => clearInterval(timer);
}

/** Runs a shell on a terminal of its own where there is one to be had, and ends all that it started. */
export async function runContained(launch: Launch, folder: string, { timeoutMs, signal }: Limits): Promise<Outcome> {
  signal?.throwIfAborted();
  const pidFile = join(folder, "pid");
  const terminal = onPseudoTerminal(launch, pidFile);
  if (!terminal && launch.typing) {
    throw new WtError(`Cannot ask ${launch.program} without the program \`script\``, "Install it (util-linux has it).");
  }
  const { program, args, env } = terminal ?? launch;
  const cwd = env.HOME && isDirectory(env.HOME) ? env.HOME : folder;
  const child = new Deno.Command(program, {
    args,
    cwd,
    env: { ...env, PWD: cwd, [FOLDER_VARIABLE]: folder },
    clearEnv: true,
    // Without a console, PowerShell runs nothing.
    detached: !isWindows,
    stdin: terminal ? "piped" : "null",
    stdout: terminal ? "piped" : "null",
    stderr: terminal ? "null" : "piped",
  }).spawn();
  if (isWindows) formGroup(child.pid);
  const outcome: Outcome = { timedOut: false, onTerminal: terminal !== undefined, output: "" };
  const reading = terminal ? playTerminal(child, launch.typing, outcome) : keepErrors(child, outcome);
  const { promise: cutShort, resolve } = Promise.withResolvers<Partial<Outcome>>();
  const stop = (): void => resolve({ timedOut: true });
  const timer = setTimeout(stop, timeoutMs);
  const stopWatching = watchForSuccessor(launch, pidFile, (successor) => resolve({ successor }));
  signal?.addEventListener("abort", stop);
  Object.assign(outcome, await Promise.race([child.status.then(() => ({})), cutShort]));
  clearTimeout(timer);
  stopWatching();
  signal?.removeEventListener("abort", stop);
  // To `kill`, the groups 0 and 1 mean the caller's own and everything.
  await endEverything([child.pid, Number(readText(pidFile))].filter((group) => group > 1), folder);
  // Without a terminal, something that escaped the sweep may hold the pipe.
  await (terminal ? reading : Promise.race([reading, sleep(WATCH_PAUSE_MS)]));
  signal?.throwIfAborted();
  return outcome;
}
