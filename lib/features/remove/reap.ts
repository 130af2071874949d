import { sleep } from "../../system/async.ts";
import type { Host } from "../../system/host.ts";
import { contains } from "../../system/path.ts";
import { sendSignal } from "../../system/process.ts";
import {
  lineage,
  listProcesses,
  type ProcessInfo,
  unattended,
  workingDirectories,
} from "../../system/process_table.ts";
import { someOf } from "../../system/text.ts";

const GRACE_MS = 3000;
const POLL_MS = 50;

async function workingUnder(path: string): Promise<ProcessInfo[]> {
  const all = await listProcesses();
  const callers = lineage(all, Deno.pid);
  const candidates = unattended(all).filter((process) => !callers.includes(process));
  const directories = await workingDirectories(candidates.map(({ pid }) => pid));
  return candidates.filter(({ pid }) => contains(path, directories.get(pid) ?? ""));
}

/** Ends the processes that work under a folder and have no terminal: politely, then by force. */
export async function reap(host: Host, path: string): Promise<void> {
  const found = await workingUnder(path);
  if (found.length === 0) return;
  for (const { pid } of found) sendSignal(pid, "SIGTERM");
  let left = found;
  for (let waited = 0; left.length > 0 && waited < GRACE_MS; waited += POLL_MS) {
    await sleep(POLL_MS);
    left = await workingUnder(path);
  }
  for (const { pid } of left) sendSignal(pid, "SIGKILL");
  host.report({ kind: "info", message: `Ended ${someOf(found.map(({ name, pid }) => `${name} (${pid})`))}` });
}
