import { WtError } from "../../system/errors.ts";
import type { Made, StepKind } from "../journal.ts";
import { ADDITION, REMOVAL } from "./addition.ts";
import { EDIT } from "./edit_reversal.ts";
import { MOVE } from "./move.ts";
import { RELOCATION } from "./relocation.ts";
import { RENAMING } from "./renaming.ts";
import { SAFEKEEPING } from "./safekeeping.ts";
import { SETTINGS } from "./settings.ts";

export interface Step {
  kind: string;
}

/** Stands in for the reversal of a step that left nothing to do. */
export const NOTHING: StepKind<Step> = {
  settle: () => Promise.resolve(true),
  subjects: () => [],
  describe: () => [],
  check: () => Promise.resolve(),
  reverse: () => Promise.resolve(),
};

const KINDS = {
  edit: EDIT,
  removal: REMOVAL,
  addition: ADDITION,
  relocation: RELOCATION,
  move: MOVE,
  renaming: RENAMING,
  settings: SETTINGS,
  safekeeping: SAFEKEEPING,
  nothing: NOTHING,
} as Record<string, StepKind<Step>>;

export function kindOf({ step, folder }: Made<Step>): StepKind<Step> {
  const kind = KINDS[step.kind];
  if (kind) return kind;
  throw new WtError(`${folder} was written by a newer wt`, "Upgrade wt to undo it.");
}
