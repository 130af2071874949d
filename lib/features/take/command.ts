import type { Context, Input } from "../../cli/command.ts";
import type { TAKE } from "./spec.ts";
import { take } from "./take.ts";

export async function run({ flags, args }: Input<typeof TAKE>, context: Context): Promise<void> {
  const [source = "", ...paths] = args;
  const result = await take(await context.changingSession(), source, { ...flags, paths });
  if (flags.format === "json") context.printJson(result);
}
