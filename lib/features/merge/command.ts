import type { Context, Input } from "../../cli/command.ts";
import { explainIfShellStayed } from "../../cli/following.ts";
import type { Session } from "../../config/session.ts";
import { UsageError } from "../../system/errors.ts";
import { merge } from "./merge.ts";
import type { MERGE } from "./spec.ts";

async function act(
  session: Session,
  { flags, args: [target] }: Input<typeof MERGE>,
): Promise<[result: object, code?: number]> {
  const { branch: branches = [], ...options } = flags;
  const [branch, another] = branches;
  if (flags.continue || flags.abort) {
    if (another) throw new UsageError("A stopped merge is taken up by itself", "Give --branch once.");
    const { abortMerge, continueMerge } = await import("./resume.ts");
    return [await (flags.abort ? abortMerge : continueMerge)(session, { branch })];
  }
  if (!flags.all && another === undefined) return [await merge(session, { ...options, branch, target })];
  const [{ mergeSeveral }, { summarise }] = await Promise.all([import("./several.ts"), import("./view.ts")]);
  const result = await mergeSeveral(session, { ...options, target, branches: flags.all ? undefined : branches });
  summarise(session.host, result);
  return [result, result.skipped.length > 0 ? 1 : 0];
}

export async function run(input: Input<typeof MERGE>, context: Context): Promise<number | void> {
  const session = await context.changingSession();
  context.report({ kind: "progress", message: "Looking at the changes" });
  const [result, code] = await act(session, input);
  if (input.flags.format === "json") context.printJson(result);
  explainIfShellStayed(context, session);
  return code;
}
