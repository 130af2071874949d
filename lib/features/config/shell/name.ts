import type { Context } from "../../../cli/context.ts";
import { checkCommandName, isCommandName } from "../../../shell/function.ts";
import { expectedFailure, WtError } from "../../../system/errors.ts";
import type { Env } from "../../../system/process.ts";

/** The name that the launcher was started by, such as that of a link called git-wt. */
export function calledAs({ WT_CALLED_AS: name = "" }: Env): string {
  return isCommandName(name) ? name : "wt";
}

/** What the function is to be called. The config is read only to choose a refusal's exit code. */
export async function commandNameFrom(given: string | undefined, context: Context): Promise<string> {
  if (given === undefined) return calledAs(context.env);
  try {
    checkCommandName(given);
    return given;
  } catch (error) {
    const { message, hint } = expectedFailure(error);
    throw (await context.configAnywhere()).config.follows("shell-setup") ? new WtError(message, hint) : error;
  }
}
