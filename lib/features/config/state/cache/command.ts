import type { Context } from "../../../../cli/context.ts";
import { filesUnder } from "../files.ts";
import { forgetPreviousBranch } from "../previous_branch/history.ts";
import { changeableState } from "../session.ts";
import type { StateInput } from "../spec.ts";
import { answer } from "../view.ts";
import { clearCaches, readCaches } from "./caches.ts";

async function get(input: StateInput, context: Context): Promise<void> {
  const session = await context.readOnlySession();
  const files = filesUnder(session.repo.statePath("cache"));
  const json = session.config.follows("json-shapes") ? await readCaches(session) : files;
  answer(input, context, json, files.map(({ path }) => path));
}

async function clear(_input: StateInput, context: Context): Promise<void> {
  const { repo, config } = await changeableState(context);
  await clearCaches(repo);
  if (config.follows("state")) await forgetPreviousBranch(repo);
  context.report({ kind: "success", message: "Cleared the cache" });
}

export const run = { get, clear, list: get };
