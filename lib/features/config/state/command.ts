import type { Context, Input } from "../../../cli/command.ts";
import { plural, singleLine } from "../../../system/text.ts";
import { agrees } from "../consent.ts";
import { filesUnder } from "./files.ts";
import { changeableState } from "./session.ts";
import type { STATE, StateInput } from "./spec.ts";
import { clearState, readState } from "./stored.ts";
import { answer } from "./view.ts";

async function get(input: Input<typeof STATE.commands.get>, context: Context): Promise<void> {
  const session = await context.readOnlySession();
  const { repo, config } = session;
  const state = await readState(session);
  const files = { cache: filesUnder(repo.statePath("cache")), logs: filesUnder(repo.statePath("logs")) };
  const { default_branch: stored, remote_head_branch: theirs } = state;
  const lines = [
    `Default branch   ${stored ?? "not stored"}${
      stored && theirs && theirs !== stored ? ` (the remote's is ${theirs})` : ""
    }`,
    `Previous branch  ${state.previous_branch ?? "none"}`,
    ...state.markers.map(({ branch, marker }) => `Marker           ${branch}: ${marker}`),
    ...state.vars.map(({ branch, key, value }) => `Variable         ${branch}: ${key}=${value}`),
    ...state.ci_status.map(({ branch, status }) => `CI status        ${branch}: ${status ?? "none"}`),
    ...state.hints.map((name) => `Hint             ${name}`),
    `Cache            ${plural(files.cache.length, "file")}`,
    `Logs             ${plural(files.logs.length, "file")}`,
    ...state.trash.map(({ name }) => `Trash            ${name}`),
  ];
  answer(input, context, config.follows("json-shapes") ? state : { ...state, ...files }, lines.map(singleLine));
}

async function clear(_input: StateInput, context: Context): Promise<void> {
  const session = await changeableState(context);
  const what = "the default and previous branch, all markers and variables, the cache and the logs";
  if (!await agrees(context, session.config, `Clear ${what}?`, `Add --yes to clear ${what}.`)) return;
  await clearState(session);
  context.report({ kind: "success", message: `Cleared ${what}` });
}

export const run = { get, clear };
