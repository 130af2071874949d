import type { Spec } from "../../../cli/spec.ts";
import { STEP_COMMIT } from "../commit/spec.ts";

export const STEP_SQUASH = {
  readsAhead: true,
  brief: "Fold everything since the target into one commit",
  details: "Uncommitted changes go in too. The former tip is kept at refs/wt-backup/<branch>.",
  args: [{ name: "target", brief: "Branch or commit (default: the default branch)", complete: "branches" }],
  flags: STEP_COMMIT.flags,
  contradicts: STEP_COMMIT.contradicts,
  examples: [["wt step squash -m 'Add the login page'", "Make the branch one commit"]],
} as const satisfies Spec;
