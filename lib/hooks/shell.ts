import { CommandBuilder } from "../deps/dax.ts";
import { Interrupted, STOP_SIGNALS, type StopSignal, WtError } from "../system/errors.ts";
import { isDirectory, readText, unlessMissing, withTemporaryFolder } from "../system/files.ts";
import { isWindows, join } from "../system/path.ts";
import { type Env, forThisSystem, sendSignal } from "../system/process.ts";
import { shellQuote } from "../system/text.ts";

/** Where a command's output goes. `capture` keeps stdout and stderr apart, for the result. */
export type Output = "terminal" | "stderr" | "capture" | { file: string } | { onLine(line: string): void };

export interface ShellOptions {
  cwd: string;
  env: Env;
  /** Without it, the command reads wt's own stdin. */
  input?: string;
  output: Output;
  /** Ends the command, and what it started. */
  signal?: AbortSignal;
}

export interface ShellResult {
  code: number;
  stdout: string;
  stderr: string;
  /** A signal that came while the command ran, whatever the command made of it. */
  heard?: StopSignal;
}

const KILLED = 137;
const POLL_MS = 50;
/** Git's sh numbers its processes differently from Windows. */
const OWN_ID = isWindows ? "{ read -r id 2>/dev/null </proc/$$/winpid || id=$$; echo $id; }" : "echo $$";

/** Passes on the lines that are appended to a file, until disposed of. */
function follow(path: string, onLine: (line: string) => void): Disposable {
  const file = Deno.openSync(path, { create: true, write: true, read: true });
  const [decoder, buffer] = [new TextDecoder(), new Uint8Array(65536)];
  let partial = "";
  const drain = (): void => {
    for (let length = file.readSync(buffer); length; length = file.readSync(buffer)) {
      const lines = (partial + decoder.decode(buffer.subarray(0, length), { stream: true })).split("\n");
      partial = lines.pop() ?? "";
      lines.forEach((line) => onLine(line));
    }
  };
  const timer = setInterval(drain, POLL_MS);
  return {
    [Symbol.dispose](): void {
      clearInterval(timer);
      drain();
      if (partial !== "") onLine(partial);
      file.close();
    },
  };
}

/** Ends what runs under the shell whose id is in `pidFile` once `signal` is aborted, until disposed of. */
function endOnAbort(pidFile: string, signal: AbortSignal | undefined): Disposable {
  const timer = setInterval(async () => {
    // A signal from the system has been passed on already, and must arrive only once.
    const pid = signal?.aborted && !(signal.reason instanceof Interrupted) && Number(readText(pidFile));
    if (!pid) return;
    clearInterval(timer);
    const { descendants, listProcesses } = await import("../system/process_table.ts");
    for (const child of descendants(await listProcesses(), pid)) sendSignal(child.pid, "SIGTERM");
  }, POLL_MS);
  return { [Symbol.dispose]: () => clearInterval(timer) };
}

function redirection(output: Output, folder: string): string {
  if (output === "terminal") return "";
  if (output === "stderr") return ">&2";
  const out = shellQuote(typeof output === "object" && "file" in output ? output.file : join(folder, "out"));
  return `>>${out} 2>${output === "capture" ? shellQuote(join(folder, "err")) : "&1"}`;
}

/** Shell code that survives each stop signal, and writes its name into `file`. */
function trapsWritingTo(file: string): string {
  return STOP_SIGNALS.map((signal) =>
    `trap ${shellQuote(`printf ${signal} >${shellQuote(file)}`)} ${signal.replace("SIG", "")}`
  ).join("; ");
}

/** Runs a configured command under `sh -c`. It gets files, never pipes, so a daemon that it leaves holds nothing up. */
export function runShell(script: string, { cwd, env, input, output, signal }: ShellOptions): Promise<ShellResult> {
  if (!isDirectory(cwd)) throw new WtError(`The folder ${cwd} is gone`, "See what is left with `wt list`.");
  return withTemporaryFolder(async (folder) => {
    const path = (name: string): string => join(folder, name);
    if (input !== undefined) Deno.writeTextFileSync(path("in"), input);
    const redirections = `${input === undefined ? "" : `<${shellQuote(path("in"))}`} ${redirection(output, folder)}`;
    // dax reports death by a signal as success, so an outer shell waits and writes the real code down.
    const outer = `${trapsWritingTo(path("signal"))}; ${OWN_ID} >${shellQuote(path("pid"))}; ` +
      `(exec sh -c -- "$1" ${redirections}); echo $? >${shellQuote(path("code"))}`;
    using _ending = endOnAbort(path("pid"), signal);
    using _lines = typeof output === "object" && "onLine" in output ? follow(path("out"), output.onLine) : undefined;
    const call = forThisSystem({ program: "sh", args: ["-c", outer, "sh", script], env: { ...env, PWD: cwd } });
    await new CommandBuilder().command([call.program, ...call.args]).cwd(cwd).clearEnv().env({ ...call.env })
      .stdin(input === undefined ? "inherit" : "null").stdout(output === "terminal" ? "inherit" : "null")
      .stderr(output === "terminal" || output === "stderr" ? "inherit" : "null").noThrow();
    const captured = (name: string): string =>
      output === "capture" ? new TextDecoder().decode(unlessMissing(() => Deno.readFileSync(path(name)))) : "";
    return {
      code: Number(readText(path("code")) || KILLED),
      stdout: captured("out"),
      stderr: captured("err"),
      heard: readText(path("signal")) as StopSignal | undefined,
    };
  });
}
