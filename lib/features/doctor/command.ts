import { examine, isHealthy } from "./examine.ts";
import { checkCommandName } from "../../shell/function.ts";
import { drawExamination } from "./view.ts";
import type { Input } from "../../cli/command.ts";
import type { Context } from "../../cli/context.ts";
import type { DOCTOR } from "../config/show/spec.ts";

export async function runDoctor({ flags }: Input<typeof DOCTOR>, context: Context): Promise<number> {
  if (flags.cmd !== undefined) checkCommandName(flags.cmd);
  const { config, session } = await context.configAnywhere();
  const examination = await examine(config, session, context, flags.cmd);
  if (flags.format === "json") context.printJson(examination);
  else context.printStyled(drawExamination(examination, context.stdout.color));
  return isHealthy(examination) ? 0 : 1;
}
