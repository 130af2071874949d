import type { Context, Input } from "../../../../../cli/command.ts";
import { WtError } from "../../../../../system/errors.ts";
import { readText } from "../../../../../system/files.ts";
import { resolve } from "../../../../../system/path.ts";
import { answer } from "../../view.ts";
import { profileOf } from "./profile.ts";
import type { PROFILE } from "./spec.ts";
import { readTrace, TRACE_FILE } from "./trace.ts";
import { drawProfile } from "./view.ts";

const REMEDY = "Record one by giving a command -vv, as in `wt -vv list`.";

async function traceText(file: string | undefined, context: Context): Promise<string> {
  if (file === "-") return await new Response(Deno.stdin.readable).text();
  const path = file === undefined
    ? (await context.readOnlySession()).repo.statePath("logs", TRACE_FILE)
    : resolve((await context.inputs()).cwd, file);
  const text = readText(path);
  if (text === undefined) throw new WtError(`There is no trace at ${context.showPath(path)}`, REMEDY);
  return text;
}

export async function run(input: Input<typeof PROFILE>, context: Context): Promise<void> {
  const records = readTrace(await traceText(input.args[0], context));
  if (records.length === 0) throw new WtError("The trace holds no records", REMEDY);
  const profile = profileOf(records);
  answer(input, context, profile, drawProfile(profile));
}
