import { toBytes } from "./bytes.ts";
import { type Child, DenoChild, type Outcome } from "./child.ts";
import type { Env, Invocation } from "./environment.ts";
import { Interrupted, WtError } from "./errors.ts";
import { isDirectory } from "./files.ts";
import { startDirectly } from "./linux/child.ts";
import { isWindows } from "./path.ts";
import { endGroup, formGroup } from "./windows/groups.ts";
import { forWindows } from "./windows/programs.ts";

export type { Env, Invocation };

export interface RunOptions {
  cwd: string;
  env: Env;
  input?: string | Uint8Array;
  /** `"all"` hands the program wt's own stdin, stdout and stderr; `"stderr"` only the last. */
  inherit?: "all" | "stderr";
  /** In its own session: no terminal, and out of reach of Ctrl-C. */
  detached?: boolean;
  /** Ends the program, and its whole process group if it is detached. */
  signal?: AbortSignal;
  /** The program may leave others behind that hold its output open, so do not wait for them. */
  mayLinger?: boolean;
  /** Once the program has printed `cue`, `reply` gives the rest of its input. If that throws, the input just ends. */
  dialogue?: { cue: string; reply(): string };
}

export interface RunResult {
  code: number;
  signal: Deno.Signal | null;
  bytes: Uint8Array;
  stdout: string;
  stderr: string;
}

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function withoutVariables(env: Env, names: readonly string[]): Env {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !names.includes(name)));
}

export function forThisSystem(call: Invocation): Invocation {
  return isWindows ? forWindows(call) : call;
}

function launch<T>(program: string, args: readonly string[], options: RunOptions, go: (command: Deno.Command) => T): T {
  const { cwd, input, inherit } = options;
  const call = forThisSystem({ program, args: [...args], env: options.env });
  // On Windows a detached program has no console. Git does without, but others do nothing, or open a window.
  const detached = options.detached && (!isWindows || program === "git");
  try {
    return go(
      new Deno.Command(call.program, {
        args: call.args,
        cwd,
        env: call.env,
        clearEnv: true,
        detached,
        stdin: input !== undefined ? "piped" : inherit === "all" ? "inherit" : "null",
        stdout: inherit === "all" ? "inherit" : "piped",
        stderr: inherit ? "inherit" : "piped",
      }),
    );
  } catch (error) {
    if (!isDirectory(cwd)) throw new WtError(`The folder ${cwd} is gone`, "See what is left with `wt list`.");
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw new WtError(`Cannot find the program ${program}`, "Install it, or add its folder to PATH.", 127);
  }
}

export function start(program: string, args: readonly string[], options: RunOptions): Deno.ChildProcess {
  const child = launch(program, args, options, (command) => command.spawn());
  if (isWindows && options.detached) formGroup(child.pid);
  return child;
}

/** Sends a signal to a process, or to a group if `id` is negative. Returns whether anything received it. */
export function sendSignal(id: number, signal: Deno.Signal): boolean {
  try {
    if (isWindows && id < 0) return endGroup(-id);
    Deno.kill(id, isWindows ? "SIGKILL" : signal);
    return true;
  } catch {
    return false;
  }
}

async function converse(child: Child, { cue, reply }: NonNullable<RunOptions["dialogue"]>): Promise<Outcome> {
  let heard = "";
  let failure: { error: unknown } | undefined;
  const onStdout = (chunk: Uint8Array): void => {
    if (heard.includes(cue) || !(heard += decoder.decode(chunk)).includes(cue)) return;
    try {
      child.say(toBytes(reply()));
    } catch (error) {
      failure = { error };
    }
    child.endInput();
  };
  const outcome = await child.outcome({ mayLinger: true, onStdout });
  child.endInput();
  if (failure) throw failure.error;
  return outcome;
}

function resultOf({ code, signal, stdout: bytes = new Uint8Array(), stderr }: Outcome): RunResult {
  return {
    code,
    signal,
    bytes,
    get stdout(): string {
      return decoder.decode(bytes);
    },
    stderr: decoder.decode(stderr),
  };
}

/** Runs a program to its end, whatever its exit code. */
export async function run(program: string, args: readonly string[], options: RunOptions): Promise<RunResult> {
  const { cwd, env, input, inherit, mayLinger, signal, detached, dialogue } = options;
  signal?.throwIfAborted();
  const direct = inherit ? undefined : startDirectly({ program, args, cwd, env, detached }, input !== undefined);
  if (!direct && input === undefined && !inherit && !mayLinger && !signal && !detached) {
    // A spawned child holds on to about 120 kB, which thousands of calls cannot afford. `output` ignores `detached`.
    return resultOf(await launch(program, args, options, (command) => command.output()));
  }
  const child = direct ?? new DenoChild(start(program, args, options), inherit);
  const end = (): boolean => detached ? sendSignal(-child.pid, "SIGKILL") : sendSignal(child.pid, "SIGTERM");
  signal?.addEventListener("abort", end);
  try {
    if (input !== undefined) child.say(typeof input === "string" ? toBytes(input) : input);
    if (dialogue) return resultOf(await converse(child, dialogue));
    child.endInput();
    return resultOf(await child.outcome({ mayLinger }));
  } finally {
    signal?.removeEventListener("abort", end);
  }
}

/** Runs a program that may hang, away from the terminal, and ends all it started. `undefined` means it timed out. */
export async function runBounded(
  program: string,
  args: readonly string[],
  options: RunOptions & { timeoutMs: number },
): Promise<RunResult | undefined> {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), options.timeoutMs);
  const signal = options.signal ? AbortSignal.any([options.signal, deadline.signal]) : deadline.signal;
  try {
    const result = await run(program, args, { ...options, signal, detached: true, mayLinger: true });
    options.signal?.throwIfAborted();
    return deadline.signal.aborted ? undefined : result;
  } finally {
    clearTimeout(timer);
  }
}

/** Ctrl-C reaches a child and wt together, and the child's death may be seen first. */
export function throwIfInterrupted(result: { code: number; signal?: Deno.Signal | null }, signal?: AbortSignal): void {
  signal?.throwIfAborted();
  if (result.signal === "SIGINT" || result.code === 130) throw new Interrupted();
}
