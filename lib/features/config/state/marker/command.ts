import type { Context } from "../../../../cli/context.ts";
import type { Session } from "../../../../config/session.ts";
import { NotARepository } from "../../../../git/discover.ts";
import { UsageError } from "../../../../system/errors.ts";
import { singleLine } from "../../../../system/text.ts";
import { clearAllMarkers, clearMarker, listMarkers, readMarker, setMarker } from "../../../../worktrees/markers.ts";
import { stateBranch } from "../../../../worktrees/state_keys.ts";
import { changeableState } from "../session.ts";
import type { StateInput } from "../spec.ts";
import { answer } from "../view.ts";

async function get(input: StateInput, context: Context): Promise<void> {
  const session = await context.readOnlySession();
  const branch = await stateBranch(session, input.flags.branch);
  const found = await readMarker(session.repo, branch);
  if (session.config.follows("json-shapes")) return answer(input, context, found ?? null, [found?.marker ?? ""]);
  const marker = found?.marker;
  answer(input, context, found ?? { branch, marker: null, set_at: null }, marker ? [marker] : []);
}

async function list(input: StateInput, context: Context): Promise<void> {
  const markers = await listMarkers((await context.readOnlySession()).repo);
  answer(input, context, markers, markers.map(({ branch, marker }) => `${branch}\t${singleLine(marker)}`));
}

/** An agent's hooks set and clear markers wherever it is started, so being outside a repository is no failure. */
function sessionIfAny(context: Context): Promise<Session | undefined> {
  return changeableState(context).catch((error) => {
    if (error instanceof NotARepository) return undefined;
    throw error;
  });
}

async function set({ flags, args: [marker = ""] }: StateInput, context: Context): Promise<void> {
  const session = await sessionIfAny(context);
  if (!session) return;
  if (marker === "" && !session.config.follows("state")) {
    throw new UsageError("The marker is empty", "Remove one with `wt config state marker clear`.");
  }
  const branch = await stateBranch(session, flags.branch);
  await setMarker(session.repo, branch, marker);
  context.report({ kind: "success", message: `Marked ${branch} with ${marker}` });
}

async function clear({ flags }: StateInput, context: Context): Promise<void> {
  const session = await sessionIfAny(context);
  if (!session) return;
  const branch = flags.all ? undefined : await stateBranch(session, flags.branch);
  await (branch === undefined ? clearAllMarkers(session.repo) : clearMarker(session.repo, branch));
  context.report({ kind: "success", message: `Cleared the marker of ${branch ?? "every branch"}` });
}

export const run = { get, set, list, clear };
