import { visible } from "../../system/text.ts";
import type { CommitOptions, CommitResult } from "../../workflows/landing/commit_step.ts";
import { commit } from "../../workflows/steps/commit.ts";
import { squash } from "../../workflows/steps/squash.ts";
import type { Input } from "../command.ts";
import type { Context } from "../context.ts";
import type { STEP_COMMIT, STEP_SQUASH } from "../table/step.ts";

type Flags = Input<typeof STEP_COMMIT>["flags"];

function optionsOf(flags: Flags): CommitOptions {
  return { ...flags, showPrompt: flags["show-prompt"], dryRun: flags["dry-run"] };
}

function answer(context: Context, flags: Flags, result: CommitResult): void {
  if (flags.format === "json") return context.printJson(result);
  const { prompt, message } = result;
  if (prompt !== undefined) context.print(prompt);
  if (flags["dry-run"] && message !== undefined) {
    context.print(`${prompt === undefined ? "" : "\n"}Message:\n${visible(message)}`);
  }
}

export async function runCommit({ flags }: Input<typeof STEP_COMMIT>, context: Context): Promise<void> {
  answer(context, flags, await commit(await context.changingSession(), optionsOf(flags)));
}

export async function runSquash({ flags, args }: Input<typeof STEP_SQUASH>, context: Context): Promise<void> {
  answer(context, flags, await squash(await context.changingSession(), { ...optionsOf(flags), target: args[0] }));
}
