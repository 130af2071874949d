import { take } from "./take.ts";
import type { Input } from "../../cli/command.ts";
import type { Context } from "../../cli/context.ts";
import type { TAKE } from "./spec.ts";

export async function runTake({ flags, args }: Input<typeof TAKE>, context: Context): Promise<void> {
  const [source = "", ...paths] = args;
  const result = await take(await context.changingSession(), source, { ...flags, paths, dryRun: flags["dry-run"] });
  if (flags.format === "json") context.printJson(result);
}
