import { visible } from "../../../system/text.ts";
import type { CommitOptions, CommitResult } from "./commit_step.ts";
import { commit } from "./commit.ts";
import { squash } from "../squash/squash.ts";
import type { Input } from "../../../cli/command.ts";
import type { Context } from "../../../cli/context.ts";
import type { STEP_COMMIT, STEP_SQUASH } from "./spec.ts";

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
