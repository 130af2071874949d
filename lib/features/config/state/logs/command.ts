import type { Context } from "../../../../cli/context.ts";
import { changeableState } from "../session.ts";
import type { StateInput } from "../spec.ts";
import { answer } from "../view.ts";
import { clearLogs, logFiles, readLogs } from "./logs.ts";

async function get(input: StateInput, context: Context): Promise<void> {
  const { repo, config } = await context.readOnlySession();
  const files = await logFiles(repo);
  answer(input, context, config.follows("json-shapes") ? await readLogs(repo) : files, files.map(({ path }) => path));
}

async function clear(_input: StateInput, context: Context): Promise<void> {
  clearLogs((await changeableState(context)).repo);
  context.report({ kind: "success", message: "Cleared the logs" });
}

export const run = { get, clear, list: get };
