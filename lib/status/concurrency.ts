import type { Env } from "../system/process.ts";

/** More than the cores, since each process spends part of its time starting; few enough for a low `ulimit -n`. */
export const CONCURRENT_TASKS: number = Math.min(navigator.hardwareConcurrency * 2, 24);

/** How many git calls a list makes at once. */
export function concurrentTasks(env: Env): number {
  const chosen = Number(env.WORKTRUNK_MAX_CONCURRENT_COMMANDS);
  return Number.isInteger(chosen) && chosen > 0 ? chosen : CONCURRENT_TASKS;
}
