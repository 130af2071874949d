import type { Context } from "../../../../cli/context.ts";
import {
  chooseDefaultBranch,
  defaultBranchRef,
  findDefaultBranch,
  forgetDefaultBranch,
  remoteHeadBranch,
  requireDefaultBranch,
  staleDefaultBranch,
} from "../../../../git/default_branch.ts";
import { REMOTES } from "../../../../git/refs.ts";
import { primaryRemote } from "../../../../git/remotes.ts";
import type { Repo } from "../../../../git/repository.ts";
import { findNamed, unknownName } from "../../../../worktrees/names.ts";
import { changeableState } from "../session.ts";
import type { StateInput } from "../spec.ts";
import { answer } from "../view.ts";

/** The recorded name outlives a rename, here or on the remote. */
async function warnIfStale(repo: Repo, branch: string, context: Context): Promise<void> {
  const [refs, remote, theirs] = [await repo.refs(), primaryRemote(repo.config), await remoteHeadBranch(repo)];
  const { message, hint } = staleDefaultBranch(branch);
  if (refs.branchNames().length > 0 && !await defaultBranchRef(repo)) {
    context.report({ kind: "warning", message, hint });
  } else if (theirs !== undefined && theirs !== branch) {
    context.report({ kind: "warning", message: `The default branch of ${remote} is ${theirs}, not ${branch}`, hint });
  }
}

async function get(input: StateInput, context: Context): Promise<void> {
  const { repo } = await context.readOnlySession();
  const branch = await findDefaultBranch(repo) ?? await requireDefaultBranch(repo);
  await warnIfStale(repo, branch, context);
  answer(input, context, { default_branch: branch }, [branch]);
}

async function set({ args: [name = ""] }: StateInput, context: Context): Promise<void> {
  const session = await changeableState(context);
  const { repo } = session;
  const onRemote = (await repo.refs()).get(`${REMOTES}${primaryRemote(repo.config)}/${name}`);
  const known = onRemote ? name : (await findNamed(session, name))?.branch;
  if (known === undefined && !session.config.follows("state")) throw await unknownName(session, name);
  if (known === undefined) context.report({ kind: "warning", message: `There is no branch named ${name} yet` });
  const branch = known ?? name;
  await chooseDefaultBranch(repo, branch);
  context.report({ kind: "success", message: `The default branch is now ${branch}` });
}

async function clear(_input: StateInput, context: Context): Promise<void> {
  const { repo } = await changeableState(context);
  await forgetDefaultBranch(repo);
  context.report({ kind: "success", message: "Cleared the default branch; the next command detects it again" });
}

export const run = { get, set, clear };
