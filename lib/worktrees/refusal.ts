import { WtError } from "../system/errors.ts";

/** For a reason that is found while planning, before the first change. */
export function refusal(action: "carry the work" | "take" | "undo" | "redo", reason: string, remedy: string): WtError {
  return new WtError(`Cannot ${action}: ${reason}`, `Nothing was changed. ${remedy}`);
}
