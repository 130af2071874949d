// The differences that stay: where wt is safer on purpose, or Worktrunk is plainly wrong. All others are faults.
import type { Difference } from "./compare.ts";
import type { Facts } from "./facts.ts";
import type { Outcome, Step } from "./twins.ts";

export interface Turn {
  step: Step;
  before: Facts;
  theirs: Outcome;
  ours: Outcome;
}

export interface Accepted {
  reason: string;
  /** Whether it explains that difference. One that looks only at the turn explains all of the turn's. */
  explains(turn: Turn, difference: Difference): boolean;
}

export const ACCEPTED: Accepted[] = [];
