import { namesIn } from "./files.ts";
import { basename, isWindows } from "./path.ts";
import { directoriesFromLsof, hasProc, pidsWithSetting, ps } from "./ps.ts";
import { BACKGROUND_VARIABLE } from "./windows/background.ts";
import { directoryOf, hasVariable, windowsProcesses } from "./windows/processes.ts";
import { CALLERS_VARIABLE } from "./windows/programs.ts";

export interface ProcessInfo {
  pid: number;
  parent: number;
  group: number;
  /** The foreground process group of its terminal; absent without a terminal. */
  terminalGroup?: number;
  name: string;
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    // The process has ended, or belongs to someone else.
    return undefined;
  }
}

function describe(name: string, [pid = 0, parent = 0, group = 0, terminalGroup = 0]: number[]): ProcessInfo {
  return { pid, parent, group, terminalGroup: terminalGroup > 0 ? terminalGroup : undefined, name };
}

function readProc(pid: string): ProcessInfo[] {
  const [, name, rest] = /\((.*)\) (.*)/s.exec(attempt(() => Deno.readTextFileSync(`/proc/${pid}/stat`)) ?? "") ?? [];
  const [state, parent, group, , , terminalGroup] = rest?.split(" ") ?? [];
  return name === undefined || state === "Z" ? [] : [describe(name, [pid, parent, group, terminalGroup].map(Number))];
}

/** The running processes; none where the system cannot tell. */
export async function listProcesses(): Promise<ProcessInfo[]> {
  if (isWindows) return windowsProcesses().map(({ name, pid, parent }) => describe(name, [pid, parent]));
  if (hasProc()) return namesIn("/proc").filter((name) => /^\d+$/.test(name)).flatMap(readProc);
  return (await ps(["-A"], ["pid", "ppid", "pgid", "tpgid", "comm"]))
    .map((fields) => describe(basename(fields.slice(4).join(" ")), fields.slice(0, 4).map(Number)));
}

/** Each process's working directory, by process id. */
export async function workingDirectories(pids: number[]): Promise<Map<number, string | undefined>> {
  if (isWindows) return new Map(pids.map((pid) => [pid, directoryOf(pid)]));
  if (!hasProc()) return await directoriesFromLsof(pids);
  return new Map(pids.map((pid) => [pid, attempt(() => Deno.readLinkSync(`/proc/${pid}/cwd`))]));
}

/** Those of the processes that were started with a variable at this value. */
export async function startedWith(processes: ProcessInfo[], name: string, value: string): Promise<ProcessInfo[]> {
  const setting = `${name}=${value}`;
  const pids = hasProc() ? undefined : await pidsWithSetting(setting);
  return processes.filter(({ pid }) =>
    pids?.includes(pid) ?? attempt(() => Deno.readTextFileSync(`/proc/${pid}/environ`))?.split("\0").includes(setting)
  );
}

/** A process and those above it, nearest first. */
export function lineage(processes: ProcessInfo[], pid: number): ProcessInfo[] {
  const found = processes.find((process) => process.pid === pid);
  return found ? [found, ...(found.parent === pid ? [] : lineage(processes, found.parent))] : [];
}

export function descendants(processes: ProcessInfo[], pid: number): ProcessInfo[] {
  return processes.filter((process) => process.parent === pid && process.pid !== pid)
    .flatMap((child) => [child, ...descendants(processes, child.pid)]);
}

/** Those that nobody types into. Windows cannot tell, so there they are what wt has started in the background. */
export function unattended(processes: ProcessInfo[]): ProcessInfo[] {
  if (!isWindows) return processes.filter(({ terminalGroup }) => terminalGroup === undefined);
  const marked = processes.filter(({ pid }) => hasVariable(pid, BACKGROUND_VARIABLE));
  return [...new Set(marked.flatMap((process) => [process, ...descendants(processes, process.pid)]))];
}

/** Whether that wt has started this one, by way of any others. */
export async function isCalledBy(pid: number): Promise<boolean> {
  if (isWindows) return Deno.env.get(CALLERS_VARIABLE)?.split(" ").includes(String(pid)) ?? false;
  return lineage(await listProcesses(), Deno.ppid).some((caller) => caller.pid === pid);
}
