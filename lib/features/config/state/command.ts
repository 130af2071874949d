import type { Context } from "../../../cli/context.ts";
import { HISTORY_KEY } from "../../../git/branch_state.ts";
import { DEFAULT_BRANCH_KEY } from "../../../git/default_branch.ts";
import { plural, singleLine } from "../../../system/text.ts";
import { listMarkers } from "../../../worktrees/markers.ts";
import type { StateInput } from "./spec.ts";
import { clearState, filesUnder, listVariables } from "./stored.ts";
import { answer } from "./view.ts";

async function get(input: StateInput, context: Context): Promise<void> {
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

async function clear(_input: StateInput, context: Context): Promise<void> {
  const { repo } = await context.validSession();
  const what = "the default and previous branch, all markers and variables, the cache and the logs";
  await context.requireConsent(`Clear ${what}?`, `Add --yes to clear ${what}.`);
  await clearState(repo);
  context.report({ kind: "success", message: `Cleared ${what}` });
}

export const run = { get, clear };
