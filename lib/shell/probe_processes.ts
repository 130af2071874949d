import { sleep } from "../system/async.ts";
import { type Env, sendSignal } from "../system/process.ts";
import { descendants, listProcesses } from "../system/process_table.ts";

/** Holds the folder for a probe's answers. Being inherited, it also marks every process that the probe started. */
export const FOLDER_VARIABLE: string = "WORKTRUNK_PROBE_FOLDER";

const MOST_SWEEPS = 20;
const SWEEP_PAUSE_MS = 10;

function carriesMark(pid: number, folder: string): boolean {
  try {
    return Deno.readTextFileSync(`/proc/${pid}/environ`).split("\0").includes(`${FOLDER_VARIABLE}=${folder}`);
  } catch {
    // The process has ended or is someone else's, or the system has no /proc.
    return false;
  }
}

/** A background job may have a process group of its own, or even a session. */
async function endEverything(group: number, folder: string): Promise<void> {
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const processes = await listProcesses();
    const ours = processes.filter((process) => process.group === group || carriesMark(process.pid, folder))
      .flatMap((process) => [process, ...descendants(processes, process.pid)]);
    sendSignal(-group, "SIGKILL");
    if (ours.length === 0) return;
    for (const { pid } of ours) sendSignal(pid, "SIGKILL");
    await sleep(SWEEP_PAUSE_MS);
  }
}

export interface Launch {
  program: string;
  args: string[];
  /** Text to type once the session has printed `prompt`. */
  typing?: { prompt: string; text: string };
  env?: Env;
}

export interface Limits {
  timeoutMs: number;
  signal?: AbortSignal;
}

/** Typed any sooner, the text could reach a program that a start-up file runs, such as the user's own tmux session. */
async function typeAtPrompt(child: Deno.ChildProcess, { prompt, text }: NonNullable<Launch["typing"]>): Promise<void> {
  const keyboard = child.stdin.getWriter();
  let recent = "";
  let typed = false;
  for await (const chunk of child.stdout.pipeThrough(new TextDecoderStream())) {
    recent = recent.slice(-prompt.length) + chunk;
    if (typed || !recent.includes(prompt)) continue;
    typed = true;
    await keyboard.write(new TextEncoder().encode(text));
  }
  await keyboard.close();
}

/** Runs a shell away from the terminal, discards its output, and ends all it started. Returns whether time ran out. */
export async function runContained(launch: Launch, folder: string, { timeoutMs, signal }: Limits): Promise<boolean> {
  signal?.throwIfAborted();
  const child = new Deno.Command(launch.program, {
    args: launch.args,
    cwd: folder,
    env: { ...launch.env, PWD: folder, [FOLDER_VARIABLE]: folder },
    clearEnv: true,
    detached: true,
    stdin: launch.typing ? "piped" : "null",
    stdout: launch.typing ? "piped" : "null",
    stderr: "null",
  }).spawn();
  // A shell may exit without reading; its missing answers then tell the story.
  if (launch.typing) typeAtPrompt(child, launch.typing).catch(() => {});
  const { promise: cutShort, resolve } = Promise.withResolvers<boolean>();
  const stop = (): void => resolve(true);
  const timer = setTimeout(stop, timeoutMs);
  signal?.addEventListener("abort", stop);
  const timedOut = await Promise.race([child.status.then(() => false), cutShort]);
  clearTimeout(timer);
  signal?.removeEventListener("abort", stop);
  await endEverything(child.pid, folder);
  signal?.throwIfAborted();
  return timedOut;
}
