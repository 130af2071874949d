// Windows has no process groups. A job object holds a process and all that it starts, even once their parents are gone.
import { kernel, wide, withHandle } from "./api.ts";

const MAY_JOIN_A_JOB = 0x0101;
const MAY_END_A_JOB = 0x0008;
/** As a shell reports SIGTERM. */
const ENDED = 143;

/** By the process that each began with. They stay open, since a group may outlive that one. */
const groups = new Map<number, Deno.PointerValue>();

function formJob(pid: number, name: string | undefined): Deno.PointerValue {
  const { AssignProcessToJobObject, CreateJobObjectW, OpenProcess } = kernel();
  const job = CreateJobObjectW(null, name === undefined ? null : wide(name));
  withHandle(OpenProcess(MAY_JOIN_A_JOB, 0, pid), (process) => AssignProcessToJobObject(job, process));
  return job;
}

export function formGroup(leader: number): void {
  groups.set(leader, formJob(leader, undefined));
}

export function endGroup(leader: number): boolean {
  const job = groups.get(leader);
  return Boolean(job && kernel().TerminateJobObject(job, ENDED));
}

/** Lets another wt end the command of this `wt step tether`, which would keep the folder from moving. */
export function offerTethered(leader: number): void {
  formJob(leader, `wt-tether-${Deno.pid}`);
}

/** Does nothing unless the process is a `wt step tether`. */
export function endTethered(pid: number): void {
  const { OpenJobObjectW, TerminateJobObject } = kernel();
  withHandle(OpenJobObjectW(MAY_END_A_JOB, 0, wide(`wt-tether-${pid}`)), (job) => TerminateJobObject(job, ENDED));
}
