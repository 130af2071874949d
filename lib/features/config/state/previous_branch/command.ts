import type { Context } from "../../../../cli/context.ts";
import { HISTORY_KEY } from "../../../../git/branch_state.ts";
import { UsageError } from "../../../../system/errors.ts";
import { changeableState } from "../session.ts";
import type { StateInput } from "../spec.ts";
import { answer } from "../view.ts";
import { forgetPreviousBranch, setPreviousBranch } from "./history.ts";

async function get(input: StateInput, context: Context): Promise<void> {
  const branch = (await context.readOnlySession()).repo.config.get(HISTORY_KEY);
  answer(input, context, { previous_branch: branch ?? null }, [branch ?? ""]);
}

async function set({ args: [branch = ""] }: StateInput, context: Context): Promise<void> {
  if (branch.trim() === "") {
    throw new UsageError("The name is empty", "Forget the branch with `wt config state previous-branch clear`.");
  }
  await setPreviousBranch((await changeableState(context)).repo, branch);
  context.report({ kind: "success", message: `The previous branch is now ${branch}` });
}

async function clear(_input: StateInput, context: Context): Promise<void> {
  await forgetPreviousBranch((await changeableState(context)).repo);
  context.report({ kind: "success", message: "Cleared the previous branch" });
}

export const run = { get, set, clear };
