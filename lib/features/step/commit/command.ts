import type { Context, Input } from "../../../cli/command.ts";
import { visible } from "../../../system/text.ts";
import { commit } from "./commit.ts";
import type { CommitResult } from "./commit_step.ts";
import type { STEP_COMMIT } from "./spec.ts";

export function answer(context: Context, flags: Input<typeof STEP_COMMIT>["flags"], result: CommitResult): void {
  if (flags.format === "json") return context.printJson(result);
  const { prompt, message } = result;
  if (prompt !== undefined) context.print(prompt);
  if (flags.dryRun && message !== undefined) {
    context.print(`${prompt === undefined ? "" : "\n"}Message:\n${visible(message)}`);
  }
}

export async function run({ flags }: Input<typeof STEP_COMMIT>, context: Context): Promise<void> {
  context.report({ kind: "progress", message: "Looking at the changes" });
  answer(context, flags, await commit(await context.changingSession(), flags));
}
