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

export function header(withPeer: boolean): string {
  const titles = [
    "case",
    "worktrees",
    "wt",
    "D",
    "floor",
    "budget",
    "wt / budget",
    "result",
    "git processes",
    "memory",
  ];
  if (withPeer) titles.push("peer");
  return `${line(titles)}\n${line(titles.map(() => "---"))}`;
}

export function row(subject: Case, size: number, measured: Measurement): string {
  const { floor, floors = 1, denos = 0, seconds = 0 } = subject.budget;
  const budget = floors * (measured.floor ?? 0) + denos * measured.deno + seconds * 1000;
  const terms = [];
  if (floor) terms.push(floors === 1 ? floor.name : `${floors} ${floor.name}`);
  if (denos) terms.push(`${denos} D`);
  if (seconds) terms.push(`${seconds} s`);
  return line([
    subject.name,
    String(size),
    milliseconds(measured.wt),
    milliseconds(measured.deno),
    measured.floor === undefined ? "" : milliseconds(measured.floor),
    `${terms.join(" + ")} = ${milliseconds(budget)}`,
    (measured.wt / budget).toFixed(2),
    measured.wt <= budget ? "within" : "**over**",
    String(measured.gitProcesses),
    measured.megabytes === undefined ? "" : `${Math.round(measured.megabytes)} MB`,
    ...measured.peer === undefined ? [] : [milliseconds(measured.peer)],
  ]);
}

function milliseconds(value: number): string {
  return `${Math.round(value)} ms`;
}

function line(cells: string[]): string {
  return `| ${cells.join(" | ")} |`;
}
