import type { Context, Input } from "../../cli/command.ts";
import { explainIfShellStayed } from "../../cli/following.ts";
import { noteRepository } from "../../config/register.ts";
import { Config } from "../../config/config.ts";
import { clone } from "./clone.ts";
import type { CLONE } from "./spec.ts";

export async function run({ args: [url = "", folder], flags }: Input<typeof CLONE>, context: Context): Promise<void> {
  const inputs = await context.inputs();
  // Not the config of a repository that this happens to run in.
  const config = await Config.load(inputs);
  config.assertValid();
  const result = await clone({ url, folder, showsProgress: Deno.stderr.isTerminal() }, inputs, context);
  if (flags.cd ?? config.get("switch.cd")) context.changeDirectory(result.path);
  if (flags.format === "json") context.printJson(result);
  else if (!context.shellFollows) context.print(context.logicalPath(result.path));
  const session = await context.openSession(result.path);
  noteRepository(session.repo);
  explainIfShellStayed(context, session);
}
