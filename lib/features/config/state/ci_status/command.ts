import type { Context } from "../../../../cli/context.ts";
import type { Session } from "../../../../config/session.ts";
import { ciReader } from "../../../../forge/ci.ts";
import { forgetCiOf } from "../../../../forge/ci_cache.ts";
import type { CiSubject } from "../../../../forge/ci_match.ts";
import { REMOTES } from "../../../../git/refs.ts";
import { splitRemoteRef } from "../../../../git/remotes.ts";
import { removeTree } from "../../../../system/files.ts";
import { unknownName } from "../../../../worktrees/names.ts";
import { stateBranch } from "../../../../worktrees/state_keys.ts";
import { ciItemOf } from "../../../list/schema1.ts";
import { changeableState } from "../session.ts";
import type { StateInput } from "../spec.ts";
import { answer } from "../view.ts";

/** A local branch wins over a remote one of the same name. */
async function subjectOf(session: Session, written: string | undefined): Promise<CiSubject> {
  const { repo, config } = session;
  const refs = await repo.refs();
  const theirs = written === undefined || refs.branch(written) ? undefined : refs.get(REMOTES + written);
  const onRemote = theirs && splitRemoteRef(repo.config, theirs.name);
  if (onRemote) return { ...onRemote, head: theirs.sha };
  const branch = await stateBranch(session, written);
  const [head, path] = [refs.branch(branch)?.sha, repo.worktreeOf(branch)?.path];
  if (!head && !path && config.follows("state")) throw await unknownName(session, branch);
  return { branch, head, path };
}

async function get(input: StateInput, context: Context): Promise<void> {
  const session = await context.readOnlySession();
  const subject = await subjectOf(session, input.flags.branch);
  const [{ config }, { branch }] = [session, subject];
  const ci = await (await ciReader(session))(subject);
  const status = ci === null ? "error" : ci?.status ?? "no-ci";
  const json = ci === undefined && config.follows("json-shapes") ? null : { branch, status, ...ciItemOf(ci) };
  answer(input, context, json, [status]);
}

async function clear({ flags }: StateInput, context: Context): Promise<void> {
  const session = await changeableState(context);
  const every = flags.all || (flags.branch === undefined && !session.config.follows("state"));
  const branch = every ? undefined : await stateBranch(session, flags.branch);
  if (branch === undefined) removeTree(session.repo.statePath("cache", "ci.json"));
  else forgetCiOf(session.repo, branch);
  context.report({ kind: "success", message: `Cleared the cached CI status of ${branch ?? "every branch"}` });
}

export const run = { get, clear };
