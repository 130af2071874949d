import type { Context } from "../../../../cli/context.ts";
import { ciReader } from "../../../../forge/ci.ts";
import { forgetCiOf } from "../../../../forge/ci_cache.ts";
import { removeTree } from "../../../../system/files.ts";
import { unknownName } from "../../../../worktrees/names.ts";
import { stateBranch } from "../../../../worktrees/state_keys.ts";
import { ciItemOf } from "../../../list/schema1.ts";
import { changeableState } from "../session.ts";
import type { StateInput } from "../spec.ts";
import { answer } from "../view.ts";

async function get(input: StateInput, context: Context): Promise<void> {
  const session = await context.readOnlySession();
  const { repo, config } = session;
  const branch = await stateBranch(session, input.flags.branch);
  const subject = { branch, head: (await repo.refs()).branch(branch)?.sha, path: repo.worktreeOf(branch)?.path };
  if (!subject.head && !subject.path && config.follows("exit-codes")) throw await unknownName(session, branch);
  const ci = await (await ciReader(session))(subject);
  const status = ci === null ? "error" : ci?.status ?? "no-ci";
  const json = ci === undefined && config.follows("json-shapes") ? null : { branch, status, ...ciItemOf(ci) };
  answer(input, context, json, [status]);
}

async function clear({ flags }: StateInput, context: Context): Promise<void> {
  const session = await changeableState(context);
  const every = flags.all || (flags.branch === undefined && !session.config.follows("exit-codes"));
  const branch = every ? undefined : await stateBranch(session, flags.branch);
  if (branch === undefined) removeTree(session.repo.statePath("cache", "ci.json"));
  else forgetCiOf(session.repo, branch);
  context.report({ kind: "success", message: `Cleared the cached CI status of ${branch ?? "every branch"}` });
}

export const run = { get, clear };
