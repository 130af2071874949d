import { exists } from "../system/files.ts";
import type { Env } from "../system/process.ts";
import { isRunning } from "../system/process_identity.ts";
import { type AgentRecord, deleteRecord } from "./records.ts";

const KEPT_MS = 7 * 24 * 60 * 60 * 1000;

async function isOver({ runner, process, state }: AgentRecord): Promise<boolean> {
  if (runner) return !await isRunning(runner) && !await isRunning(process);
  return state === "done" || (process !== undefined && !await isRunning(process));
}

/** Forgets the ended agents that a newcomer to `gitDir` succeeds, and those that are old or have no worktree. */
export async function sweep(env: Env, records: readonly AgentRecord[], gitDir: string): Promise<void> {
  for (const record of records) {
    const superseded = record.gitDir === gitDir || Date.now() - record.since > KEPT_MS || !exists(record.gitDir);
    if (!superseded || !await isOver(record)) continue;
    if (record.runner) await (await import("./panes.ts")).closePane(record, env);
    deleteRecord(env, record.id);
  }
}
