import { copyIgnored } from "./copy_ignored.ts";
import type { Input } from "../../../cli/command.ts";
import type { Context } from "../../../cli/context.ts";
import type { STEP_COPY_IGNORED } from "./spec.ts";

export async function runCopyIgnored({ flags }: Input<typeof STEP_COPY_IGNORED>, context: Context): Promise<void> {
  const options = { ...flags, requireInclude: flags["require-include"], dryRun: flags["dry-run"] };
  const result = await copyIgnored(await context.changingSession(), options);
  if (flags.format === "json") context.printJson(result);
}
