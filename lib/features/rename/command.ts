import { rename } from "../../workflows/rename.ts";
import type { Input } from "../command.ts";
import type { Context } from "../context.ts";
import { explainIfShellStayed } from "../following.ts";
import type { RENAME } from "../table/rename.ts";

export async function runRename({ flags, args }: Input<typeof RENAME>, context: Context): Promise<void> {
  const session = await context.changingSession();
  const result = await rename(session, args.at(-1) ?? "", { branch: args.at(-2) });
  explainIfShellStayed(context, session);
  if (flags.format === "json") context.printJson(result);
}
