import type { Host } from "../../system/host.ts";
import { command, plural } from "../../system/text.ts";
import type { MergeSeveralResult, SkippedMerge } from "./several.ts";

function remedy({ branch, cause, hint }: SkippedMerge): string | undefined {
  const again = command`wt merge --continue --branch ${branch}`;
  if (cause === "conflict") return `Run ${again} to stop at the conflict, resolve it, and run that again.`;
  return cause === "hook" ? `Mend the cause, then run ${again}.` : hint ?? undefined;
}

export function summarise(host: Host, { target, order, landed, skipped, busy }: MergeSeveralResult): void {
  if (order.length === 0) host.report({ kind: "info", message: `There is nothing to land on ${target}` });
  if (landed.length > 0) {
    const count = `${landed.length} of ${plural(order.length, "branch", "branches")}`;
    host.report({
      kind: "success",
      message: `Landed ${count} on ${target}: ${landed.map(({ branch }) => branch).join(", ")}`,
    });
  }
  for (const each of [...skipped, ...busy]) {
    const kind = busy.includes(each) ? "info" : "warning";
    const { branch, reason } = each;
    const why = reason.startsWith(`${branch} `) ? `It${reason.slice(branch.length)}` : reason;
    host.report({ kind, message: `Not landed: ${branch}. ${why}`, hint: remedy(each) });
  }
}
