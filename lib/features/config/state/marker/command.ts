import type { Context } from "../../../../cli/context.ts";
import { UsageError } from "../../../../system/errors.ts";
import { singleLine } from "../../../../system/text.ts";
import { clearAllMarkers, clearMarker, getMarker, listMarkers, setMarker } from "../../../../worktrees/markers.ts";
import { stateBranch } from "../../../../worktrees/state_keys.ts";
import type { StateInput } from "../spec.ts";
import { answer } from "../view.ts";

async function get(input: StateInput, context: Context): Promise<void> {
  const session = await context.readOnlySession();
  const branch = await stateBranch(session, input.flags.branch);
  const marker = await getMarker(session.repo, branch);
  answer(input, context, { branch, marker: marker ?? null }, marker ? [marker] : []);
}

async function list(input: StateInput, context: Context): Promise<void> {
  const markers = await listMarkers((await context.readOnlySession()).repo);
  answer(input, context, markers, markers.map(({ branch, marker }) => `${branch}\t${singleLine(marker)}`));
}

async function set({ flags, args: [marker = ""] }: StateInput, context: Context): Promise<void> {
  if (marker === "") throw new UsageError("The marker is empty", "Remove one with `wt config state marker clear`.");
  const session = await context.validSession();
  const branch = await stateBranch(session, flags.branch);
  await setMarker(session.repo, branch, marker);
  context.report({ kind: "success", message: `Marked ${branch} with ${marker}` });
}

async function clear({ flags }: StateInput, context: Context): Promise<void> {
  const session = await context.validSession();
  const branch = flags.all ? undefined : await stateBranch(session, flags.branch);
  await (branch === undefined ? clearAllMarkers(session.repo) : clearMarker(session.repo, branch));
  context.report({ kind: "success", message: `Cleared the marker of ${branch ?? "every branch"}` });
}

export const run = { get, set, list, clear };
