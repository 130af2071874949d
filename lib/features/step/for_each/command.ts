import type { Context, Input } from "../../../cli/command.ts";
import type { Output } from "../../../hooks/shell.ts";
import { UsageError } from "../../../system/errors.ts";
import { singleLine } from "../../../system/text.ts";
import { failuresAmong, forEach } from "./for_each.ts";
import type { STEP_FOR_EACH } from "./spec.ts";

function jobCount(written: string = "1"): number {
  if (/^[1-9]\d*$/.test(written)) return Number(written);
  throw new UsageError(`--jobs cannot be ${JSON.stringify(written)}`, "Give a whole number, 1 or more.");
}

export async function run({ flags, trailing }: Input<typeof STEP_FOR_EACH>, context: Context): Promise<number> {
  const [jobs, json] = [jobCount(flags.jobs), flags.format === "json"];
  const session = await context.readOnlySession();
  const keepsStdout = json || session.config.follows("programs");
  const outputFor = (name: string): Output => {
    if (jobs === 1) return keepsStdout ? "stderr" : "terminal";
    return { onLine: (line) => (keepsStdout ? context.stderr : context.stdout).relay(`${singleLine(name)} │ ${line}`) };
  };
  const { results, interrupted } = await forEach(session, trailing, { jobs, outputFor });
  if (json) context.printJson(results);
  if (interrupted) throw interrupted;
  return failuresAmong(results).length > 0 ? 1 : 0;
}
