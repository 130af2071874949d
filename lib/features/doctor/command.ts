import type { Context, Input } from "../../cli/command.ts";
import { checkCommandName } from "../../shell/function.ts";
import { examine, isHealthy } from "./examine.ts";
import type { DOCTOR } from "./spec.ts";
import { drawExamination } from "./view.ts";

export async function run({ flags }: Input<typeof DOCTOR>, context: Context): Promise<number> {
  if (flags.cmd !== undefined) checkCommandName(flags.cmd);
  const { config, session } = await context.configAnywhere();
  const examination = await examine(config, session, context, flags.cmd);
  if (flags.format === "json") context.printJson(examination);
  else context.printStyled(drawExamination(examination, context.stdout.color));
  return isHealthy(examination) ? 0 : 1;
}
