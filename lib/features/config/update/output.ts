// Gives the rewritten text somewhere else than in its own file.
import type { Context } from "../../../cli/context.ts";
import type { Config } from "../../../config/config.ts";
import { encodeText } from "../../../system/encoding.ts";
import { WtError } from "../../../system/errors.ts";
import { isDirectory, realPath, writeAtomically } from "../../../system/files.ts";
import { dirname, resolve } from "../../../system/path.ts";
import { applyUpdates, type FileUpdate, planUpdates } from "./update.ts";

function warnOfApprovals(updates: FileUpdate[], context: Context): void {
  if (!updates.some(({ changes }) => changes.some(({ finding }) => finding.spelling === "approvals"))) return;
  const hint = "`wt config update` moves them to approvals.toml.";
  context.report({ kind: "warning", message: "The new text leaves out approved-commands", hint });
}

export function printUpdates(updates: FileUpdate[], context: Context): void {
  warnOfApprovals(updates, context);
  for (const { path, text } of updates) {
    if (updates.length > 1) context.print(`# ${context.showPath(path)}`);
    context.print(text.replace(/\n$/, ""));
  }
}

/** Returns whether there was anything to write. */
export async function writeUpdate(config: Config, output: string, context: Context): Promise<boolean> {
  const target = realPath(resolve(config.inputs.cwd, output));
  const updates = planUpdates(config, context, { moveApprovals: true });
  const [update] = updates;
  if (!update) return false;
  if (updates.length > 1) {
    throw new WtError("Several files would change, and --output takes one", "Print them all with `--output=-`.");
  }
  if (target === realPath(update.path)) return await applyUpdates(config, context, updates).then(() => true);
  if (!isDirectory(dirname(target))) {
    throw new WtError(`There is no folder ${context.showPath(dirname(target))}`, "Make it first.");
  }
  warnOfApprovals(updates, context);
  writeAtomically(target, encodeText({ ...update.original, text: update.text }));
  context.report({ kind: "success", message: `Wrote ${context.showPath(target)}` });
  return true;
}
