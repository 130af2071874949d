import type { Context } from "../../../../cli/context.ts";
import {
  DEFAULT_BRANCH_KEY,
  defaultBranchRef,
  requireDefaultBranch,
  staleDefaultBranch,
} from "../../../../git/default_branch.ts";
import { REMOTES } from "../../../../git/refs.ts";
import { primaryRemote } from "../../../../git/remotes.ts";
import type { Repo } from "../../../../git/repository.ts";
import { findNamed, unknownName } from "../../../../worktrees/names.ts";
import type { StateInput } from "../spec.ts";
import { answer } from "../view.ts";

/** The recorded name outlives a rename, here or on the remote. */
async function warnIfStale(repo: Repo, branch: string, context: Context): Promise<void> {
  const [refs, remote] = [await repo.refs(), primaryRemote(repo.config)];
  const prefix = `${REMOTES}${remote}/`;
  const theirs = refs.get(`${prefix}HEAD`)?.target?.slice(prefix.length);
  const { message, hint } = staleDefaultBranch(branch);
  if (refs.branchNames().length > 0 && !await defaultBranchRef(repo)) {
    context.report({ kind: "warning", message, hint });
  } else if (theirs !== undefined && theirs !== branch) {
    context.report({ kind: "warning", message: `The default branch of ${remote} is ${theirs}, not ${branch}`, hint });
  }
}

async function get(input: StateInput, context: Context): Promise<void> {
  const { repo } = await context.readOnlySession();
  const branch = await requireDefaultBranch(repo);
  await warnIfStale(repo, branch, context);
  answer(input, context, { default_branch: branch }, [branch]);
}

async function set({ args: [name = ""] }: StateInput, context: Context): Promise<void> {
  const session = await context.validSession();
  const { repo } = session;
  const onRemote = (await repo.refs()).get(`${REMOTES}${primaryRemote(repo.config)}/${name}`);
  const branch = onRemote ? name : (await findNamed(session, name))?.branch;
  if (branch === undefined) throw await unknownName(session, name);
  await repo.config.set(repo.git, DEFAULT_BRANCH_KEY, branch);
  context.report({ kind: "success", message: `The default branch is now ${branch}` });
}

async function clear(_input: StateInput, context: Context): Promise<void> {
  const { repo } = await context.validSession();
  await repo.config.unset(repo.git, DEFAULT_BRANCH_KEY);
  context.report({ kind: "success", message: "Cleared the default branch; the next command detects it again" });
}

export const run = { get, set, clear };
