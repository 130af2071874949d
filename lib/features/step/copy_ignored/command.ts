import type { Context, Input } from "../../../cli/command.ts";
import { copyIgnored } from "./copy_ignored.ts";
import type { STEP_COPY_IGNORED } from "./spec.ts";

export async function run({ flags }: Input<typeof STEP_COPY_IGNORED>, context: Context): Promise<void> {
  const result = await copyIgnored(await context.changingSession(), flags);
  if (flags.format === "json") context.printJson(result);
}
