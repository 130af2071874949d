import type { Measurement } from "./case.ts";
import type { Case, Step } from "./case.ts";
import { countGitProcesses, peakMemory, time } from "./probes.ts";
import { type Argv, type Place, run, shell } from "./process.ts";
import { trashEmptied } from "./repository.ts";
import type { Workspace } from "./workspace.ts";

/** Takes turns between wt and what it is compared with, so that a busy moment slows them alike. */
export async function measure(space: Workspace, subject: Case, runs: number, twin?: Workspace): Promise<Measurement> {
  if ("measure" in subject) return subject.measure(space, runs);
  const { args, peerArgs, before, after, until, worktree } = subject;
  const placeIn = ({ env, cwd }: Workspace): Place => ({ env, cwd: worktree ? `${cwd}.${worktree}` : cwd });
  const argv = (of: Workspace = space): Argv =>
    Array.isArray(args) ? [of.wt, ...args] : (of === twin && peerArgs || args)(of);
  const [place, floor] = [placeIn(space), subject.budget?.floor];

  async function prepared<T>(probe: () => Promise<T>, where: Workspace = space): Promise<T> {
    await perform(where, before);
    const result = await probe();
    await trashEmptied(where);
    await perform(where, after);
    return result;
  }

  const times: Record<"wt" | "deno" | "floor" | "peer", number[]> = { wt: [], deno: [], floor: [], peer: [] };
  for (let round = 0; round <= runs; round++) {
    times.deno.push(await time(space.emptyScript, space));
    if (floor) times.floor.push(await prepared(() => time(shell(floor.script), place)));
    times.wt.push(await prepared(() => time(argv(), place, until)));
    if (twin && subject.goal) times.peer.push(await prepared(() => time(argv(twin), placeIn(twin), until), twin));
  }
  return {
    wt: warmMedian(times.wt),
    deno: warmMedian(times.deno),
    floor: floor ? warmMedian(times.floor) : undefined,
    peer: times.peer.length > 0 ? warmMedian(times.peer) : undefined,
    // These two slow the program, so each has a run of its own.
    gitProcesses: await prepared(() => countGitProcesses(argv(), place, space)),
    megabytes: Array.isArray(args) ? await prepared(() => peakMemory(argv(), place)) : undefined,
  };
}

async function perform(space: Workspace, step: Step | undefined): Promise<void> {
  await (typeof step === "string" ? run(shell(step), space) : step?.(space));
}

/** The first run only fills caches. */
export function warmMedian(times: number[]): number {
  const sorted = times.slice(1).sort((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}
