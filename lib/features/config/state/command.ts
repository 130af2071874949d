import { HISTORY_KEY } from "../../../git/branch_state.ts";
import {
  DEFAULT_BRANCH_KEY,
  defaultBranchRef,
  requireDefaultBranch,
  staleDefaultBranch,
} from "../../../git/default_branch.ts";
import { REMOTES } from "../../../git/refs.ts";
import { primaryRemote } from "../../../git/remotes.ts";
import type { Repo } from "../../../git/repository.ts";
import { removeTree } from "../../../system/files.ts";
import { plural, singleLine } from "../../../system/text.ts";
import { findNamed, unknownName } from "../../../worktrees/names.ts";
import { listMarkers } from "../../../worktrees/markers.ts";
import { clearState, filesUnder, listVariables } from "./stored.ts";
import type { Context } from "../../../cli/context.ts";
import type { StateInput } from "./spec.ts";
import { answer, sessionForChange } from "./vars/command.ts";

export async function runStateGet(input: StateInput, context: Context): Promise<void> {
  const { repo } = await context.readOnlySession();
  const state = {
    default_branch: repo.config.get(DEFAULT_BRANCH_KEY) ?? null,
    previous_branch: repo.config.get(HISTORY_KEY) ?? null,
    markers: await listMarkers(repo),
    vars: await listVariables(repo),
    cache: filesUnder(repo.statePath("cache")),
    logs: filesUnder(repo.statePath("logs")),
  };
  const lines = [
    `Default branch   ${state.default_branch ?? "not stored"}`,
    `Previous branch  ${state.previous_branch ?? "none"}`,
    ...state.markers.map(({ branch, marker }) => `Marker           ${branch}: ${marker}`),
    ...state.vars.map(({ branch, key, value }) => `Variable         ${branch}: ${key}=${value}`),
    `Cache            ${plural(state.cache.length, "file")}`,
    `Logs             ${plural(state.logs.length, "file")}`,
  ];
  answer(input, context, state, lines.map(singleLine));
}

export async function runStateClear(_input: StateInput, context: Context): Promise<void> {
  const { repo } = await sessionForChange(context);
  const what = "the default and previous branch, all markers and variables, the cache and the logs";
  await context.requireConsent(`Clear ${what}?`, `Add --yes to clear ${what}.`);
  await clearState(repo);
  context.report({ kind: "success", message: `Cleared ${what}` });
}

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

export async function runDefaultBranchGet(input: StateInput, context: Context): Promise<void> {
  const { repo } = await context.readOnlySession();
  const branch = await requireDefaultBranch(repo);
  await warnIfStale(repo, branch, context);
  answer(input, context, { default_branch: branch }, [branch]);
}

export async function runDefaultBranchSet({ args: [name = ""] }: StateInput, context: Context): Promise<void> {
  const session = await sessionForChange(context);
  const { repo } = session;
  const onRemote = (await repo.refs()).get(`${REMOTES}${primaryRemote(repo.config)}/${name}`);
  const branch = onRemote ? name : (await findNamed(session, name))?.branch;
  if (branch === undefined) throw await unknownName(session, name);
  await repo.config.set(repo.git, DEFAULT_BRANCH_KEY, branch);
  context.report({ kind: "success", message: `The default branch is now ${branch}` });
}

export async function runDefaultBranchClear(_input: StateInput, context: Context): Promise<void> {
  const { repo } = await sessionForChange(context);
  await repo.config.unset(repo.git, DEFAULT_BRANCH_KEY);
  context.report({ kind: "success", message: "Cleared the default branch; the next command detects it again" });
}

/** `cache` and `logs` are each named after their folder. */
function folderOf({ path }: StateInput): string {
  return path.includes("logs") ? "logs" : "cache";
}

export async function runFolderGet(input: StateInput, context: Context): Promise<void> {
  const files = filesUnder((await context.readOnlySession()).repo.statePath(folderOf(input)));
  answer(input, context, files, files.map(({ path }) => path));
}

export async function runFolderClear(input: StateInput, context: Context): Promise<void> {
  removeTree((await sessionForChange(context)).repo.statePath(folderOf(input)));
  context.report({ kind: "success", message: `Cleared the ${folderOf(input)}` });
}
