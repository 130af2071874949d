import type { Context, Input } from "../../cli/command.ts";
import { explainIfShellStayed } from "../../cli/following.ts";
import { rename } from "./rename.ts";
import type { RENAME } from "./spec.ts";

export async function run({ flags, args }: Input<typeof RENAME>, context: Context): Promise<void> {
  const session = await context.changingSession();
  const result = await rename(session, args.at(-1) ?? "", { branch: args.at(-2) });
  explainIfShellStayed(context, session);
  if (flags.format === "json") context.printJson(result);
}
