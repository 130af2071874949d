import { take } from "../../workflows/take.ts";
import type { Input } from "../command.ts";
import type { Context } from "../context.ts";
import type { TAKE } from "../table/take.ts";

export async function runTake({ flags, args }: Input<typeof TAKE>, context: Context): Promise<void> {
  const [source = "", ...paths] = args;
  const result = await take(await context.changingSession(), source, { ...flags, paths, dryRun: flags["dry-run"] });
  if (flags.format === "json") context.printJson(result);
}
