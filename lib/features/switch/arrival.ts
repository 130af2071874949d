// What `wt switch` and `wt create` do around their workflow.
import type { Context } from "../../cli/context.ts";
import { explainIfShellStayed } from "../../cli/following.ts";
import type { Session } from "../../config/session.ts";
import { UsageError } from "../../system/errors.ts";
import type { SwitchResult } from "./switch.ts";

interface Arrival {
  flags: { execute?: string; format?: string };
  trailing: string[];
}

export function assertUsableExecute({ flags, trailing }: Arrival): void {
  if (flags.execute?.trim() === "") {
    throw new UsageError("The command for --execute is empty", "Give one, as in `-x claude`, or leave out -x.");
  }
  if (trailing.length === 0 || flags.execute !== undefined) return;
  throw new UsageError("The arguments after -- are for --execute", "Add `-x <command>`, or leave them out.");
}

export async function arrive(
  session: Session,
  result: SwitchResult,
  input: Arrival,
  context: Context,
): Promise<number> {
  const { flags, trailing } = input;
  if (flags.format === "json") context.printJson(result);
  if (flags.execute !== undefined) {
    return (await import("./execute.ts")).execute(session, context, result, flags.execute, trailing);
  }
  if (flags.format !== "json" && !context.shellFollows) context.print(context.logicalPath(result.path));
  if (result.action !== "already_at") explainIfShellStayed(context, session);
  return 0;
}
