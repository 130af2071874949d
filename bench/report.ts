import { cpus } from "node:os";
import type { Case } from "./case.ts";
import type { Measurement } from "./case.ts";
import { run } from "./process.ts";
import type { Workspace } from "./workspace.ts";

export async function describeMachine(space: Workspace): Promise<string> {
  const gibibytes = Math.round(Deno.systemMemoryInfo().total / 2 ** 30);
  const deno = await run([space.emptyScript[0], "--version"], space);
  return [
    `${cpus()[0]?.model.trim() || Deno.build.arch}, ${navigator.hardwareConcurrency} cores, ${gibibytes} GiB`,
    `${Deno.build.os} ${Deno.osRelease()}`,
    deno.split(" ", 2).join(" "),
    await run(["git", "--version"], space),
  ].join("; ");
}

export function header(): string {
  const titles = ["case", "wt", "peer", "wt / peer", "goal", "D", "budget", "wt / budget", "git processes", "memory"];
  return `${line(titles)}\n${line(titles.map(() => "---"))}`;
}

/** A ratio that misses its limit is bold. */
function ratio(value: number, limit: number): string {
  return Number(value.toFixed(2)) <= limit ? value.toFixed(2) : `**${value.toFixed(2)}**`;
}

function againstBudget({ budget }: Case, measured: Measurement): string[] {
  if (!budget) return ["", ""];
  const { floor, floors = 1, denos = 0, seconds = 0 } = budget;
  const allowed = floors * (measured.floor ?? 0) + denos * measured.deno + seconds * 1000;
  const terms = [
    ...floor ? [`${floors === 1 ? "" : `${floors} `}${floor.name} (${milliseconds(measured.floor ?? 0)})`] : [],
    ...denos ? [`${denos} D`] : [],
    ...seconds ? [`${seconds} s`] : [],
  ];
  return [terms.join(" + "), ratio(measured.wt / allowed, 1)];
}

export function row(subject: Case, size: number, measured: Measurement): string {
  const { wt, peer } = measured;
  const { name, goal = 1, everySize } = subject;
  return line([
    everySize ? `${name}, ${size} worktrees` : name,
    milliseconds(wt),
    ...peer === undefined ? ["", "", ""] : [milliseconds(peer), ratio(wt / peer, goal), String(goal)],
    milliseconds(measured.deno),
    ...againstBudget(subject, measured),
    String(measured.gitProcesses),
    measured.megabytes === undefined ? "" : `${Math.round(measured.megabytes)} MB`,
  ]);
}

function milliseconds(value: number): string {
  return `${Math.round(value)} ms`;
}

function line(cells: string[]): string {
  return `| ${cells.join(" | ")} |`;
}
