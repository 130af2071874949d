import { concatenate, toBytes } from "./bytes.ts";
import type { Env, Invocation } from "./environment.ts";
import { Interrupted, WtError } from "./errors.ts";
import { isDirectory } from "./files.ts";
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

const LINGER_GRACE_MS = 150;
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
  if (options.input !== undefined && !options.dialogue) feed(child, options.input);
  return child;
}

function feed(child: Deno.ChildProcess, input: string | Uint8Array): void {
  const writer = child.stdin.getWriter();
  // A program may exit without reading; its exit code then tells the story.
  writer.write(typeof input === "string" ? toBytes(input) : input)
    .then(() => writer.close()).catch(() => {});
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

async function outputDespiteLingerers(
  child: Deno.ChildProcess,
  options: Pick<RunOptions, "inherit">,
  onStdout?: (chunk: Uint8Array) => void,
): Promise<Uint8Array[]> {
  const readers = (options.inherit ? [child.stdout] : [child.stdout, child.stderr]).map((stream) => stream.getReader());
  const outputs = Promise.all(readers.map(async (reader, position) => {
    const chunks: Uint8Array[] = [];
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      chunks.push(next.value);
      if (position === 0) onStdout?.(next.value);
    }
    return concatenate(chunks);
  }));
  await child.status;
  // Timers are slow to load, so first give the pipes one turn of the event loop to close by themselves.
  if (await Promise.race([outputs, Deno.stat(Deno.execPath()).then(() => false, () => false)])) return outputs;
  const timer = setTimeout(() => readers.forEach((reader) => reader.cancel()), LINGER_GRACE_MS);
  return outputs.finally(() => clearTimeout(timer));
}

async function converse(
  child: Deno.ChildProcess,
  opening: string | Uint8Array,
  { cue, reply }: NonNullable<RunOptions["dialogue"]>,
): Promise<Uint8Array[]> {
  const writer = child.stdin.getWriter();
  // A program that has failed no longer reads; its exit code then tells the story.
  const say = (text: string | Uint8Array): Promise<void> =>
    writer.write(typeof text === "string" ? toBytes(text) : text).catch(() => {});
  let heard = "";
  let failure: { error: unknown } | undefined;
  const output = outputDespiteLingerers(child, {}, (chunk) => {
    if (heard.includes(cue) || !(heard += decoder.decode(chunk)).includes(cue)) return;
    try {
      say(reply());
    } catch (error) {
      failure = { error };
    }
    writer.close().catch(() => {});
  });
  say(opening);
  const outputs = await output;
  await writer.close().catch(() => {});
  if (failure) throw failure.error;
  return outputs;
}

async function outputOf(child: Deno.ChildProcess, options: RunOptions): Promise<Uint8Array[]> {
  if (options.dialogue) return converse(child, options.input ?? "", options.dialogue);
  if (options.inherit === "all") return [];
  if (options.mayLinger) return outputDespiteLingerers(child, options);
  const output = await child.output();
  return options.inherit ? [output.stdout] : [output.stdout, output.stderr];
}

function resultOf(
  { code, signal }: Deno.CommandStatus,
  bytes: Uint8Array = new Uint8Array(),
  errors?: Uint8Array,
): RunResult {
  return {
    code,
    signal,
    bytes,
    get stdout(): string {
      return decoder.decode(bytes);
    },
    stderr: decoder.decode(errors),
  };
}

/** Runs a program to its end, whatever its exit code. */
export async function run(program: string, args: readonly string[], options: RunOptions): Promise<RunResult> {
  options.signal?.throwIfAborted();
  const { input, inherit, mayLinger, signal, detached } = options;
  if (input === undefined && !inherit && !mayLinger && !signal && !detached) {
    // A spawned child holds on to about 120 kB, which thousands of calls cannot afford. `output` ignores `detached`.
    const output = await launch(program, args, options, (command) => command.output());
    return resultOf(output, output.stdout, output.stderr);
  }
  const child = start(program, args, options);
  const end = (): boolean => options.detached ? sendSignal(-child.pid, "SIGKILL") : sendSignal(child.pid, "SIGTERM");
  options.signal?.addEventListener("abort", end);
  try {
    const [bytes, errors] = await outputOf(child, options);
    return resultOf(await child.status, bytes, errors);
  } finally {
    options.signal?.removeEventListener("abort", end);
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
