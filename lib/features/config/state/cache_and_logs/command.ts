import type { Context } from "../../../../cli/context.ts";
import { removeTree } from "../../../../system/files.ts";
import type { StateInput } from "../spec.ts";
import { filesUnder } from "../stored.ts";
import { answer } from "../view.ts";

/** `cache` and `logs` are each named after their folder. */
function folderOf({ path }: StateInput): string {
  return path.includes("logs") ? "logs" : "cache";
}

async function get(input: StateInput, context: Context): Promise<void> {
  const files = filesUnder((await context.readOnlySession()).repo.statePath(folderOf(input)));
  answer(input, context, files, files.map(({ path }) => path));
}

async function clear(input: StateInput, context: Context): Promise<void> {
  removeTree((await context.validSession()).repo.statePath(folderOf(input)));
  context.report({ kind: "success", message: `Cleared the ${folderOf(input)}` });
}

export const run = { get, clear, list: get };
