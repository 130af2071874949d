import type { Shell } from "../../../../shell/shells.ts";
import type { Host, Report } from "../../../../system/host.ts";
import type { Env } from "../../../../system/process.ts";
import type { Step } from "./changes.ts";
import { findPlace } from "./places.ts";

export interface Request {
  /** Absent when the user named none. */
  shell: Shell | undefined;
  commandName: string;
  /** Whether the user gave that name. */
  named: boolean;
  /** Counts as installed whatever loads the function, also a line that the user wrote. */
  likeWorktrunk: boolean;
  env: Env;
}

export interface Plan {
  steps: Step[];
  /** What needs no change, and why. */
  notes: Report[];
}

export interface Target {
  shell: Shell;
  place: string;
}

export function merged(plans: Plan[]): Plan {
  return { steps: plans.flatMap((plan) => plan.steps), notes: plans.flatMap((plan) => plan.notes) };
}

export function nothingToDo(message: string, hint?: string): Plan {
  return { steps: [], notes: [{ kind: "info", message, hint }] };
}

export function locate(shells: readonly Shell[], env: Env, host: Host): Promise<Target[]> {
  return Promise.all(shells.map(async (shell) => ({ shell, place: await findPlace(shell, env, host.signal) })));
}
