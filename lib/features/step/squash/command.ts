import type { Context, Input } from "../../../cli/command.ts";
import { answer } from "../commit/command.ts";
import type { STEP_SQUASH } from "./spec.ts";
import { squash } from "./squash.ts";

export async function run({ flags, args }: Input<typeof STEP_SQUASH>, context: Context): Promise<void> {
  answer(context, flags, await squash(await context.changingSession(), { ...flags, target: args[0] }));
}
