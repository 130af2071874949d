import { expectedFailure, WtError } from "../../../../system/errors.ts";
import type { Host } from "../../../../system/host.ts";
import type { Change, Obstacle } from "./changes.ts";
import type { Plan } from "./plan.ts";

export interface Consent {
  dryRun: boolean;
  /** `undefined` means that there is nobody to ask. */
  confirm(question: string): Promise<boolean | undefined>;
}

function describe({ summary, preview }: Change): string {
  return preview ? `${summary}:\n${preview.replace(/^/gm, "    ")}` : summary;
}

/** One file that cannot be written does not hold up the others. Returns what failed. */
function applyAll(changes: Change[], host: Host): Obstacle[] {
  return changes.flatMap((change) => {
    try {
      host.report({ kind: "success", message: change.apply() });
      return [];
    } catch (error) {
      return [{ problem: expectedFailure(error).message, remedy: `Do it by hand. ${describe(change)}` }];
    }
  });
}

/** Shows the plan, asks, and makes the changes. Fails at the end if anything is left for the user to do. */
export async function carryOut({ steps, notes }: Plan, { dryRun, confirm }: Consent, host: Host): Promise<void> {
  const changes = steps.filter((step) => "apply" in step);
  const obstacles = steps.filter((step) => "problem" in step);
  for (const note of notes) host.report(note);
  for (const change of changes) host.report({ kind: dryRun ? "plan" : "info", message: describe(change) });

  if (!dryRun && changes.length > 0) {
    const agreed = await confirm(changes.length === 1 ? "Make this change?" : "Make these changes?");
    if (agreed === undefined) {
      throw new WtError("There is no terminal to ask on", "Add --yes to make these changes.");
    }
    if (!agreed) throw new WtError("Nothing was changed");
    const failures = applyAll(changes, host);
    if (failures.length < changes.length) host.report({ kind: "info", message: "This takes effect in new shells" });
    obstacles.push(...failures);
  }

  const last = dryRun ? undefined : obstacles.pop();
  for (const { problem, remedy } of obstacles) host.report({ kind: "warning", message: problem, hint: remedy });
  if (last) throw new WtError(last.problem, last.remedy);
}
