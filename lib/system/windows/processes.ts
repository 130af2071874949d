// What /proc tells on Linux.
import { join } from "../path.ts";
import { fromWide, kernel, native, withHandle } from "./api.ts";

export interface WindowsProcess {
  pid: number;
  /** 0 once the parent has ended. */
  parent: number;
  name: string;
  /** 0 for a process that may not be asked. */
  started: bigint;
}

const ALL_PROCESSES = 2;
const MAY_ASK = 0x1000;
const MAY_READ = 0x1010;
/** PROCESSENTRY32W */
const ENTRY = { size: 568, pid: 8, parent: 32, name: 44 };
/** RTL_USER_PROCESS_PARAMETERS */
const PARAMETERS = { size: 0x3f8, directory: 0x38, commandLine: 0x70, environment: 0x80, environmentSize: 0x3f0 };
const PARAMETERS_IN_PEB = 0x20n;
const MOST_BYTES = 1 << 20;

function startOf(pid: number): bigint {
  const [created, unused] = [new BigUint64Array(1), new BigUint64Array(1)];
  const { GetProcessTimes, OpenProcess } = kernel();
  withHandle(OpenProcess(MAY_ASK, 0, pid), (process) => GetProcessTimes(process, created, unused, unused, unused));
  return created[0] ?? 0n;
}

export function windowsProcesses(): WindowsProcess[] {
  const { CreateToolhelp32Snapshot, Process32FirstW, Process32NextW } = kernel();
  const found = new Map<number, WindowsProcess>();
  const entry = new DataView(new ArrayBuffer(ENTRY.size));
  entry.setUint32(0, ENTRY.size, true);
  withHandle(CreateToolhelp32Snapshot(ALL_PROCESSES, 0), (snapshot) => {
    for (let more = Process32FirstW(snapshot, entry); more; more = Process32NextW(snapshot, entry)) {
      const [pid, parent] = [entry.getUint32(ENTRY.pid, true), entry.getUint32(ENTRY.parent, true)];
      const name = fromWide(entry.buffer.slice(ENTRY.name)).replace(/\0.*/s, "");
      if (pid !== 0) found.set(pid, { pid, parent, name, started: startOf(pid) });
    }
  });
  // A process keeps the id of a parent that has ended, and a younger one may have been given that id.
  return [...found.values()].map((process) => {
    const parentStarted = found.get(process.parent)?.started;
    return parentStarted && parentStarted <= process.started ? process : { ...process, parent: 0 };
  });
}

type Reader = (address: bigint, length: number) => DataView<ArrayBuffer>;

/** Memory that cannot be read reads as zeros. */
function fromParameters(pid: number, locate: (parameters: DataView) => [bigint, number]): string | undefined {
  const { OpenProcess, ReadProcessMemory } = kernel();
  return withHandle(OpenProcess(MAY_READ, 0, pid), (process) => {
    const read: Reader = (address, length) => {
      const view = new DataView(new ArrayBuffer(Math.min(length, MOST_BYTES)));
      ReadProcessMemory(process, address, view, BigInt(view.byteLength), null);
      return view;
    };
    const basics = new BigUint64Array(6);
    native().NtQueryInformationProcess(process, 0, basics, basics.byteLength, null);
    const parameters = read((basics[1] ?? 0n) + PARAMETERS_IN_PEB, 8).getBigUint64(0, true);
    return fromWide(read(...locate(read(parameters, PARAMETERS.size))).buffer) || undefined;
  });
}

function textAt(pid: number, offset: number): string | undefined {
  return fromParameters(pid, (view) => [view.getBigUint64(offset + 8, true), view.getUint16(offset, true)]);
}

export function directoryOf(pid: number): string | undefined {
  const directory = textAt(pid, PARAMETERS.directory);
  return directory && join(directory);
}

/** Near enough to recognise a program by: a quote within a word is lost. */
export function argumentsOf(pid: number): string[] {
  return splitWords(textAt(pid, PARAMETERS.commandLine) ?? "");
}

export function splitWords(line: string): string[] {
  return line.match(/(?:"[^"]*"|[^\s"])+/g)?.map((word) => word.replaceAll('"', "")) ?? [];
}

export function hasVariable(pid: number, name: string): boolean {
  const block = fromParameters(pid, (view) => [
    view.getBigUint64(PARAMETERS.environment, true),
    view.getUint32(PARAMETERS.environmentSize, true),
  ]);
  return `\0${block}`.includes(`\0${name}=`);
}
