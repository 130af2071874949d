// One process at a time, in enough detail to know it again after its id has been given to another.
import { lazy } from "./async.ts";
import { ignoringSystemErrors } from "./checked_file.ts";
import { isWindows } from "./path.ts";
import { hasProc, ps } from "./ps.ts";
import { argumentsOf, windowsProcesses } from "./windows/processes.ts";

export interface ProcessIdentity {
  pid: number;
  /** When it started, in the system's own terms. */
  start: string;
}

export interface ProcessDetails extends ProcessIdentity {
  parent: number;
  group: number;
  /** The process group that reads its terminal's keyboard. */
  terminalGroup: number;
  args: string[];
}

const readProc = (path: string): string | undefined =>
  ignoringSystemErrors(() => Deno.readTextFileSync(`/proc/${path}`));

const bootId = lazy(() => readProc("sys/kernel/random/boot_id")?.trim() ?? "");

function fromProc(pid: number): ProcessDetails | undefined {
  const fields = /\) ([^)]*)$/.exec(readProc(`${pid}/stat`) ?? "")?.[1]?.split(" ");
  if (!fields || fields[0] === "Z") return undefined;
  return {
    pid,
    start: `${bootId()} ${fields[19]}`,
    parent: Number(fields[1]),
    group: Number(fields[2]),
    terminalGroup: Number(fields[5]),
    args: readProc(`${pid}/cmdline`)?.replace(/\0+$/, "").split("\0") ?? [],
  };
}

async function fromPs(pid: number): Promise<ProcessDetails | undefined> {
  const [row] = pid > 0 ? await ps(["-p", String(pid)], ["ppid", "pgid", "tpgid", "lstart", "command"]) : [];
  if (!row) return undefined;
  const [parent, group, terminalGroup, ...rest] = row;
  return {
    pid,
    start: rest.slice(0, 5).join(" "),
    parent: Number(parent),
    group: Number(group),
    terminalGroup: Number(terminalGroup),
    args: rest.slice(5),
  };
}

function fromWindows(pid: number): ProcessDetails | undefined {
  const found = windowsProcesses().find((process) => process.pid === pid);
  return found &&
    { pid, start: String(found.started), parent: found.parent, group: 0, terminalGroup: 0, args: argumentsOf(pid) };
}

/** `undefined` once the process has ended. */
export async function describeProcess(pid: number): Promise<ProcessDetails | undefined> {
  if (isWindows) return fromWindows(pid);
  return hasProc() ? fromProc(pid) : await fromPs(pid);
}

export function isSameProcess(a: ProcessIdentity | undefined, b: ProcessIdentity | undefined): boolean {
  return a !== undefined && a.pid === b?.pid && a.start === b.start;
}

export async function isRunning(process: ProcessIdentity | undefined): Promise<boolean> {
  return process !== undefined && isSameProcess(process, await describeProcess(process.pid));
}

/** A process and those above it, nearest first. */
export async function ancestry(pid: number): Promise<ProcessDetails[]> {
  const found = pid > 0 ? await describeProcess(pid) : undefined;
  return found ? [found, ...found.parent === pid ? [] : await ancestry(found.parent)] : [];
}

export function identityOf({ pid, start }: ProcessIdentity): ProcessIdentity {
  return { pid, start };
}
